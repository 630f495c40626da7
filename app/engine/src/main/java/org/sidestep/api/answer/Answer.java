package org.sidestep.api.answer;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;

/**
 * An answer, or a part of one. Each is an AutoValue class, and its properties are the members of
 * its JSON, in their order. An empty {@code Optional} is written as null, unless the property has
 * {@code @JsonInclude(NON_ABSENT)}. The members of a {@code @JsonUnwrapped} property stand in its
 * place. A {@code required} member tells the answer from another server's JSON.
 *
 * <p>Reading is lenient, as the controller may be of another release: unknown members are skipped,
 * and a missing one is empty, zero, false or a dash. States and kinds are strings for the same
 * reason.
 */
@JsonSerialize(using = Json.AnswerWriter.class)
@JsonDeserialize(using = Json.AnswerReader.class)
public interface Answer {
  /** False if the answer is no, as for a failed verification. The CLI then exits with 1. */
  default boolean isYes() {
    return true;
  }
}
