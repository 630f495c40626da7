package org.sidestep.onos.shell;

import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.DrainsAnswer;

/** Completes what is drained. */
@Service
public final class UndrainCompleter extends ApiCompleter<DrainsAnswer> {
  public UndrainCompleter() {
    super("drains", DrainsAnswer.class);
  }

  @Override
  Stream<String> pick(DrainsAnswer answer) {
    return answer.drains().stream().map(DrainsAnswer.DrainRow::name);
  }
}
