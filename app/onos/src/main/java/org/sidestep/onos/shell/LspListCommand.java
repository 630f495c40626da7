package org.sidestep.onos.shell;

import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.LspsAnswer;

/** {@code sidestep-lsp-list}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-lsp-list",
    description = "Lists the LSPs with their paths and states")
public final class LspListCommand extends ApiCommand {
  public LspListCommand() {
    super("lsps", LspsAnswer.class);
  }
}
