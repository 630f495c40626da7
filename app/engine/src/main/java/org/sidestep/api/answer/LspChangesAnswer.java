package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.list;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.function.Function;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.Lsp;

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

  static LspChangesAnswer of(
      EditResult result,
      boolean dryRun,
      Function<Lsp, LspAnswer> form,
      ImmutableList<String> warnings) {
    return new AutoValue_LspChangesAnswer(
        dryRun,
        list(result.added(), form),
        list(result.updated(), form),
        list(result.removed(), Lsp::name),
        list(result.unchanged(), Lsp::name),
        warnings);
  }
}
