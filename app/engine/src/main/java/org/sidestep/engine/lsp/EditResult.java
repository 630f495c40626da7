package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.ftlbr.Refusal;

/** What an edit did or, in a dry run, would do. If it was refused, nothing changed. */
@AutoValue
public abstract class EditResult {
  public abstract ImmutableList<Lsp> added();

  public abstract ImmutableList<Lsp> updated();

  public abstract ImmutableList<Lsp> removed();

  public abstract ImmutableList<Lsp> unchanged();

  /** The name of the first LSP that could not be admitted, with the reason. */
  public abstract Optional<Map.Entry<String, Refusal>> refused();

  static EditResult of(List<Lsp> added, List<Lsp> updated, List<Lsp> removed, List<Lsp> unchanged) {
    return new AutoValue_EditResult(
        ImmutableList.copyOf(added),
        ImmutableList.copyOf(updated),
        ImmutableList.copyOf(removed),
        ImmutableList.copyOf(unchanged),
        Optional.empty());
  }

  static EditResult refusal(String name, Refusal refusal) {
    return new AutoValue_EditResult(
        ImmutableList.of(),
        ImmutableList.of(),
        ImmutableList.of(),
        ImmutableList.of(),
        Optional.of(Map.entry(name, refusal)));
  }
}
