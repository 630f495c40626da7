package org.sidestep.onos.shell;

import java.util.List;
import java.util.Map;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.Api;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-lsp-add}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-lsp-add",
    description = "Admits an LSP, or says why it does not fit")
public final class LspAddCommand extends LspSpecCommand {
  @Argument(name = "name", required = true, description = "The LSP's name")
  private String name = "";

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    return service.handle("POST", "lsps", query, spec().put("name", name).toString());
  }
}
