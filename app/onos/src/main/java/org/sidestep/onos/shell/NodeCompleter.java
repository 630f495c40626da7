package org.sidestep.onos.shell;

import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.StatusAnswer;

/** Completes the name of a switch. */
@Service
public final class NodeCompleter extends ApiCompleter<StatusAnswer> {
  public NodeCompleter() {
    super("status", StatusAnswer.class);
  }

  @Override
  Stream<String> pick(StatusAnswer answer) {
    return answer.switches().stream().map(StatusAnswer.SwitchRow::id);
  }
}
