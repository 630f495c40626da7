package org.sidestep.engine.control.decide;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedMap;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspState;

/** The LSPs as they should be, as the switches have them, and as they were measured. */
@AutoValue
public abstract class LspStatus {
  public abstract LspState wanted();

  /** As they were in the last update that ran to its end. */
  public abstract ImmutableSortedMap<String, Lsp> confirmed();

  /** By the id of each unidirectional LSP that has rules. */
  public abstract ImmutableMap<Integer, LspRates> traffic();

  /** What each unidirectional LSP puts on its path in bit/s, by its id, where that is known. */
  public abstract ImmutableMap<Integer, Double> rates();

  static LspStatus of(
      LspState wanted,
      ImmutableSortedMap<String, Lsp> confirmed,
      ImmutableMap<Integer, LspRates> traffic,
      ImmutableMap<Integer, Double> rates) {
    return new AutoValue_LspStatus(wanted, confirmed, traffic, rates);
  }
}
