package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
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

  /** Whether the packets of both take the same links. */
  public final boolean hasWaysOf(Lsp other) {
    return Lists.transform(legs(), Leg::taken).equals(Lists.transform(other.legs(), Leg::taken));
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
