package org.sidestep.embedded;

import com.google.auto.value.AutoValue;

/** A message that changes a switch. */
@AutoValue
abstract class Command {
  abstract Frame frame();

  /** The rule that it is about, to be named if the switch rejects it. */
  abstract Object subject();

  static Command of(Frame frame, Object subject) {
    return new AutoValue_Command(frame, subject);
  }
}
