package org.sidestep.api;

import com.google.auto.value.AutoValue;
import org.sidestep.api.answer.Answer;

/** What a command has to show: a result or a refusal. */
@AutoValue
public abstract class CommandResult {
  /** The reply as it came, whose body is what {@code --json} prints. */
  public abstract Api.Reply reply();

  /** The same body as a typed value, for the printers. */
  public abstract Answer answer();

  /** Throws as {@link Api.Reply#as} does for any other error than a refusal. */
  static CommandResult of(Api.Reply reply, Class<? extends Answer> type) {
    return new AutoValue_CommandResult(reply, reply.resultOrRefusal(type));
  }

  /** A result that was computed without a controller. */
  public static CommandResult of(Answer answer) {
    return new AutoValue_CommandResult(Api.Reply.ok(answer), answer);
  }
}
