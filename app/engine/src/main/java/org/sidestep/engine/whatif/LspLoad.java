package org.sidestep.engine.whatif;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;

/** An LSP as a load on explicit paths. */
@AutoValue
public abstract class LspLoad {
  public abstract String name();

  /** In bit/s. */
  public abstract double rate();

  /** Arcs of the network that the question is about; none if the LSP is down. */
  public abstract ImmutableList<Integer> primary();

  /** Likewise; none if it is unprotected. */
  public abstract ImmutableList<Integer> backup();

  /** The primary path with the bypasses that take it round congested links. */
  public abstract ImmutableList<Integer> taken();

  public static LspLoad of(String name, double rate, List<Integer> primary, List<Integer> backup) {
    return new AutoValue_LspLoad(
        name,
        rate,
        ImmutableList.copyOf(primary),
        ImmutableList.copyOf(backup),
        ImmutableList.copyOf(primary));
  }

  public final LspLoad taking(List<Integer> arcs) {
    return new AutoValue_LspLoad(name(), rate(), primary(), backup(), ImmutableList.copyOf(arcs));
  }
}
