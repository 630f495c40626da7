package org.sidestep.onos.shell;

import java.util.List;
import java.util.Map;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.Api;
import org.sidestep.api.answer.LspChangesAnswer;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-lsp-remove}. */
@Service
@Command(scope = "onos", name = "sidestep-lsp-remove", description = "Removes an LSP")
public final class LspRemoveCommand extends ApiCommand {
  @Argument(name = "name", required = true, description = "The LSP's name")
  @Completion(LspCompleter.class)
  private String name = "";

  public LspRemoveCommand() {
    super("lsps", LspChangesAnswer.class);
  }

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    return service.handle("DELETE", "lsps/" + name, query, "");
  }
}
