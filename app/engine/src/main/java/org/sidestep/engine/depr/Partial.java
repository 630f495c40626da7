package org.sidestep.engine.depr;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A partial rerouting path: arcs that stand in for a stretch of an LSP's own path. */
@AutoValue
public abstract class Partial {
  /** The first hop that it replaces. Its tail is the reacting node. */
  public abstract int from();

  /** The hop at which the LSP's path resumes. */
  public abstract int to();

  public abstract ImmutableList<Integer> arcs();

  public static Partial of(int from, int to, List<Integer> arcs) {
    return new AutoValue_Partial(from, to, ImmutableList.copyOf(arcs));
  }

  /** The arcs that packets take, given partial paths that do not overlap. */
  public static List<Integer> taken(List<Integer> path, List<Partial> partials) {
    List<Integer> arcs = new ArrayList<>();
    int hop = 0;
    for (Partial partial :
        ImmutableList.sortedCopyOf(Comparator.comparingInt(Partial::from), partials)) {
      arcs.addAll(path.subList(hop, partial.from()));
      arcs.addAll(partial.arcs());
      hop = partial.to();
    }
    arcs.addAll(path.subList(hop, path.size()));
    return arcs;
  }
}
