package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.sidestep.engine.model.Fabric;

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

  /** One line for each link of its paths that has no room for its packets with two labels. */
  public final List<String> mtuWarnings(Fabric fabric) {
    return lines(fabric, Needs::mtuWarnings);
  }

  /** Those lines, and the other limits that its state does not show. */
  public final List<String> warnings(Fabric fabric) {
    return lines(fabric, Needs::warnings);
  }

  private List<String> lines(Fabric fabric, Function<Needs, List<String>> ofLeg) {
    return legs().stream()
        .flatMap(leg -> ofLeg.apply(new Needs(spec(), leg, fabric)).stream())
        .distinct()
        .collect(toImmutableList());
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
