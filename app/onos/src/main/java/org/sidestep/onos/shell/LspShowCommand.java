package org.sidestep.onos.shell;

import java.util.List;
import java.util.Map;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.Api;
import org.sidestep.api.answer.LspAnswer;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-lsp-show}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-lsp-show",
    description = "Shows an LSP's paths, labels and reservations")
public final class LspShowCommand extends ApiCommand {
  @Argument(name = "name", required = true, description = "The LSP's name")
  @Completion(LspCompleter.class)
  private String name = "";

  public LspShowCommand() {
    super("lsps", LspAnswer.class);
  }

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    return service.get("lsps/" + name, query);
  }
}
