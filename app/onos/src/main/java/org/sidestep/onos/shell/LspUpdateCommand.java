package org.sidestep.onos.shell;

import java.util.List;
import java.util.Map;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.Api;
import org.sidestep.api.SpecFlags;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-lsp-update}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-lsp-update",
    description = "Changes what is given of an LSP")
public final class LspUpdateCommand extends LspSpecCommand {
  @Argument(name = "name", required = true, description = "The LSP's name")
  @Completion(LspCompleter.class)
  private String name = "";

  @Option(name = "--clear", multiValued = true, description = SpecFlags.CLEAR)
  private List<String> cleared = List.of();

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    return service.handle("PATCH", "lsps/" + name, query, spec().clear(cleared).toString());
  }
}
