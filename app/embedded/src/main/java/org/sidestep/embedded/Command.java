package org.sidestep.embedded;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.auto.value.AutoValue;
import java.util.List;
import org.sidestep.engine.rules.Changes;
import org.sidestep.openflow.Modification;

/** A message that changes a switch, ready to be sent. */
@AutoValue
abstract class Command {
  /** "Sidestep" in ASCII. It marks our flows for whoever reads a dump. */
  private static final long COOKIE = 0x5369_6465_7374_6570L;

  abstract Frame frame();

  /** The rule that it is about, to be named if the switch rejects it. */
  abstract Object subject();

  static Command of(Frame frame, Object subject) {
    return new AutoValue_Command(frame, subject);
  }

  static Command of(Modification change) {
    return of(Frame.of(change.message()), change.subject());
  }

  static List<Command> all(Changes changes) {
    return Modification.of(changes, flow -> COOKIE).stream()
        .map(Command::of)
        .collect(toImmutableList());
  }
}
