package org.sidestep.onos.shell;

import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.DemandsAnswer;

/** {@code sidestep-demands}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-demands",
    description = "Lists the measured traffic between switches")
public final class DemandsCommand extends ApiCommand {
  public DemandsCommand() {
    super("demands", DemandsAnswer.class);
  }
}
