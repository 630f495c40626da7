package org.sidestep.api.answer;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;

/** What an edit has done to the LSPs, or in a dry run would do. */
@AutoValue
public abstract class LspChangesAnswer implements Answer {
  public abstract boolean dryRun();

  public abstract ImmutableList<LspAnswer> added();

  public abstract ImmutableList<LspAnswer> updated();

  @JsonProperty(required = true)
  public abstract ImmutableList<String> removed();

  public abstract ImmutableList<String> unchanged();

  public abstract ImmutableList<String> warnings();
}
