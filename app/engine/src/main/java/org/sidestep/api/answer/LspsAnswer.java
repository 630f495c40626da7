package org.sidestep.api.answer;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;

/** Every LSP that is wanted. */
@AutoValue
public abstract class LspsAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract ImmutableList<LspAnswer> lsps();

  static LspsAnswer of(ImmutableList<LspAnswer> lsps) {
    return new AutoValue_LspsAnswer(lsps);
  }
}
