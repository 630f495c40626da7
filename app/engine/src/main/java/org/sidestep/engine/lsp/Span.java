package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import com.google.common.primitives.Ints;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/** One direction of a cable, by its ports. Unlike an arc, it means the same in every network. */
@AutoValue
public abstract class Span {
  public abstract SwitchPort from();

  public abstract SwitchPort to();

  public static Span of(SwitchPort from, SwitchPort to) {
    return new AutoValue_Span(from, to);
  }

  public static Span of(Fabric fabric, int arc) {
    return of(fabric.start(arc), fabric.start(Network.reverse(arc)));
  }

  /** Its arc in a fabric, or {@link Network#NONE} if it is down. */
  public final int arc(Fabric fabric) {
    return fabric.arc(from(), to());
  }

  /** The arcs of spans that are all up. */
  public static Optional<int[]> arcs(List<Span> spans, Fabric fabric) {
    int[] arcs = spans.stream().mapToInt(span -> span.arc(fabric)).toArray();
    return Ints.contains(arcs, Network.NONE) ? Optional.empty() : Optional.of(arcs);
  }
}
