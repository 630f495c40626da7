package org.sidestep.onos.shell;

import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.DetoursAnswer;

/** {@code sidestep-detours}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-detours",
    description = "Lists the congestion detours in use, and the reason for each")
public final class DetoursCommand extends ApiCommand {
  public DetoursCommand() {
    super("detours", DetoursAnswer.class);
  }
}
