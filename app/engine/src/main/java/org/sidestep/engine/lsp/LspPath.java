package org.sidestep.engine.lsp;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Longs;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.ftlbr.Route;
import org.sidestep.engine.model.Fabric;

/** An explicit path. Its packets carry the same label on every hop. */
@AutoValue
public abstract class LspPath {
  /** Labels from here on carry reserved traffic, so a queue can be chosen by one bit. */
  static final int FIRST_RESERVED_LABEL = 1 << 19;

  public abstract int label();

  public abstract ImmutableList<Span> spans();

  /** What it reserves on each span, in bit/s. */
  public abstract ImmutableList<Long> rates();

  public static LspPath of(int label, List<Span> spans, List<Long> rates) {
    checkArgument(!spans.isEmpty() && spans.size() == rates.size(), "one rate per span");
    return new AutoValue_LspPath(label, ImmutableList.copyOf(spans), ImmutableList.copyOf(rates));
  }

  public final boolean isReserved() {
    return label() >= FIRST_RESERVED_LABEL;
  }

  /** Its route in a fabric where all of its links are up. */
  public final Optional<Route> route(Fabric fabric) {
    return Span.arcs(spans(), fabric).map(arcs -> new Route(arcs, Longs.toArray(rates())));
  }
}
