package org.sidestep.onos.shell;

import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.StatusAnswer;

/** {@code sidestep-status}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-status",
    description = "Shows Sidestep's state, switches, hosts and problems")
public final class StatusCommand extends ApiCommand {
  public StatusCommand() {
    super("status", StatusAnswer.class);
  }
}
