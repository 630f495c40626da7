package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;

/** An admitted LSP. */
@AutoValue
public abstract class Lsp {
  public abstract LspSpec spec();

  /** The way there and, if it is two-way, the way back. */
  public abstract ImmutableList<Leg> legs();

  static Lsp of(LspSpec spec, List<Leg> legs) {
    return new AutoValue_Lsp(spec, ImmutableList.copyOf(legs));
  }

  public final String name() {
    return spec().name();
  }

  final Lsp with(int index, Leg leg) {
    List<Leg> legs = new ArrayList<>(legs());
    legs.set(index, leg);
    return of(spec(), legs);
  }

  /** How events name one of its directions. */
  final String title(int index) {
    return "LSP " + name() + (index == 0 ? "" : " (way back)");
  }
}
