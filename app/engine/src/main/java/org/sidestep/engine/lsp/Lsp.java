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
  public abstract ImmutableList<UnidirectionalLsp> directions();

  static Lsp of(LspSpec spec, List<UnidirectionalLsp> directions) {
    return new AutoValue_Lsp(spec, ImmutableList.copyOf(directions));
  }

  public final String name() {
    return spec().name();
  }

  /** Whether the packets of both take the same links. */
  public final boolean hasPathsOf(Lsp other) {
    return Lists.transform(directions(), UnidirectionalLsp::taken)
        .equals(Lists.transform(other.directions(), UnidirectionalLsp::taken));
  }

  /** One line for each link of its paths that has no room for its packets with two labels. */
  public final List<String> mtuWarnings(Fabric fabric) {
    return lines(fabric, PathRequirements::mtuWarnings);
  }

  /** Those lines, and the other limits that its state does not show. */
  public final List<String> warnings(Fabric fabric) {
    return lines(fabric, PathRequirements::warnings);
  }

  private List<String> lines(Fabric fabric, Function<PathRequirements, List<String>> ofDirection) {
    return directions().stream()
        .flatMap(
            direction ->
                ofDirection.apply(new PathRequirements(spec(), direction, fabric)).stream())
        .distinct()
        .collect(toImmutableList());
  }

  final Lsp with(int index, UnidirectionalLsp direction) {
    List<UnidirectionalLsp> directions = new ArrayList<>(directions());
    directions.set(index, direction);
    return of(spec(), directions);
  }

  /** How events name one of its directions. */
  final String title(int index) {
    return "LSP " + name() + (index == 0 ? "" : " (way back)");
  }
}
