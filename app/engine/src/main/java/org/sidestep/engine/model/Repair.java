package org.sidestep.engine.model;

import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One hop of a path round a failed switch or shared-risk group, towards one destination. A repair
 * can only refer to repairs that were made before it, so they hold no cycle. Immutable.
 */
public final class Repair {
  /** How many repairs for one destination a packet's tag can tell apart on one arc. */
  public static final int LABELS = 8;

  /** The label of a hop that needs none: the first of a repair, and the last. */
  public static final int NO_LABEL = -1;

  private final int arc;
  private final int label;
  private final @Nullable Repair then;
  private final @Nullable Repair otherwise;
  private final int depth;

  public Repair(int arc, int label, @Nullable Repair then, @Nullable Repair otherwise) {
    this.arc = arc;
    this.label = label;
    this.then = then;
    this.otherwise = otherwise;
    depth = Math.max(then == null ? 0 : then.depth + 1, otherwise == null ? 0 : otherwise.depth);
  }

  public int arc() {
    return arc;
  }

  /** What tells the head of the arc that {@link #then} is meant. */
  public int label() {
    return label;
  }

  /** What the head of the arc does; null if it uses primary entries, with no further failover. */
  public @Nullable Repair then() {
    return then;
  }

  /** What the tail of the arc does if the arc is down; null if it drops the packet. */
  public @Nullable Repair otherwise() {
    return otherwise;
  }

  /** The most hops that can follow this one before the packet is back on primary entries. */
  public int depth() {
    return depth;
  }

  /**
   * Reports the arcs that a packet crosses from here.
   *
   * @return the node where it is back on primary entries, or {@link Network#NONE} if it is dropped
   */
  public int follow(Network network, Failure failure, IntConsumer crossed) {
    for (Repair hop = this; hop != null; ) {
      if (failure.blocks(hop.arc)) {
        hop = hop.otherwise;
      } else {
        crossed.accept(hop.arc);
        if (hop.then == null) {
          return network.head(hop.arc);
        }
        hop = hop.then;
      }
    }
    return Network.NONE;
  }
}
