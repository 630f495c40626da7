package org.sidestep.engine.ftlbr;

import java.util.Arrays;
import java.util.BitSet;
import org.sidestep.engine.model.Network;

/**
 * The bandwidth that is promised on each arc, in whole bit/s. By equation 3 an arc holds all of its
 * primaries, and of its backups only as much as the failure of any one element would activate. No
 * reservation may take an arc beyond its capacity. Costs do not depend on how much is reserved.
 */
public final class Ledger {
  /** Stands for an unknown capacity. */
  private static final long UNLIMITED = 1L << 52;

  private static final long[] NO_BACKUPS = {};

  private final Risks risks;
  private final boolean sharing;
  private final long[] capacity;
  private final long[] primary;
  private final long[] backup;

  /**
   * For each element and arc, the rate that the element's failure moves onto the arc. A search asks
   * about a few elements on all arcs, so in this layout it stays in the processor's cache.
   */
  private final long[][] activated;

  Ledger(Network network, Risks risks, boolean sharing) {
    this.risks = risks;
    this.sharing = sharing;
    capacity = new long[2 * network.linkCount()];
    Arrays.setAll(capacity, arc -> (long) Math.max(1, Math.min(UNLIMITED, network.capacity(arc))));
    primary = new long[capacity.length];
    backup = new long[capacity.length];
    activated = new long[risks.count()][];
    Arrays.fill(activated, NO_BACKUPS);
  }

  public long capacity(int arc) {
    return capacity[arc];
  }

  public long primary(int arc) {
    return primary[arc];
  }

  /** What is held for backups. */
  public long backup(int arc) {
    return backup[arc];
  }

  public long residual(int arc) {
    return capacity[arc] - primary[arc] - backup[arc];
  }

  /** How much of what an arc holds for backups none of these elements' failures needs. */
  long shareable(int arc, int[] elements) {
    long needed = 0;
    for (int element : elements) {
      needed = Math.max(needed, activated(element, arc));
    }
    return backup[arc] - needed;
  }

  /** The elements that activate a backup. Without sharing, one stands for all. */
  int[] activators(BitSet primaryRisks) {
    if (!sharing) {
      return new int[] {0};
    }
    int[] elements = new int[primaryRisks.cardinality()];
    for (int i = 0, e = primaryRisks.nextSetBit(0); e >= 0; e = primaryRisks.nextSetBit(e + 1)) {
      elements[i++] = e;
    }
    return elements;
  }

  private int[] activators(Route first, Route second) {
    BitSet elements = risks.of(first.arcs());
    elements.andNot(risks.of(second.arcs()));
    return activators(elements);
  }

  /**
   * Tells each arc of a placement how much its residual would fall. One on both paths is told once.
   */
  void forEachCharge(Placement placement, Charge charge) {
    Route first = placement.primary();
    Route second = placement.backup().orElse(null);
    int[] elements = second == null ? new int[0] : activators(first, second);
    for (int hop = 0; hop < first.hops(); hop++) {
      int arc = first.arc(hop);
      charge.accept(
          arc,
          first.rate(hop)
              + (second == null ? 0 : growth(arc, elements, second.rateOn(arc) - first.rate(hop))));
    }
    for (int hop = 0; second != null && hop < second.hops(); hop++) {
      int arc = second.arc(hop);
      if (first.rateOn(arc) == 0) {
        charge.accept(arc, growth(arc, elements, second.rate(hop)));
      }
    }
  }

  /** How much more an arc must hold for a backup at this rate. */
  long growth(int arc, int[] elements, long rate) {
    return rate <= 0 ? 0 : Math.max(0, rate - shareable(arc, elements));
  }

  boolean fits(Placement placement) {
    boolean[] fits = {true};
    forEachCharge(placement, (arc, fall) -> fits[0] &= fall <= residual(arc));
    return fits[0];
  }

  /** Reserves a placement if it fits, and otherwise changes nothing. */
  boolean reserve(Placement placement) {
    boolean fits = fits(placement);
    if (fits) {
      add(placement, 1);
    }
    return fits;
  }

  void release(Placement placement) {
    add(placement, -1);
  }

  private void add(Placement placement, int sign) {
    Route first = placement.primary();
    for (int hop = 0; hop < first.hops(); hop++) {
      primary[first.arc(hop)] += sign * first.rate(hop);
    }
    placement
        .backup()
        .ifPresent(
            second -> {
              int[] elements = activators(first, second);
              for (int hop = 0; hop < second.hops(); hop++) {
                // Where both paths take one arc, the primary's own reservation serves the backup
                // too.
                long rate = second.rate(hop) - first.rateOn(second.arc(hop));
                if (rate > 0) {
                  activate(second.arc(hop), elements, sign * rate);
                }
              }
            });
  }

  private void activate(int arc, int[] elements, long rate) {
    boolean mayFall = false;
    for (int element : elements) {
      if (activated[element].length == 0) {
        activated[element] = new long[capacity.length];
      }
      mayFall |= rate < 0 && activated[element][arc] == backup[arc];
      activated[element][arc] += rate;
      backup[arc] = Math.max(backup[arc], activated[element][arc]);
    }
    if (mayFall) {
      backup[arc] = 0;
      for (int element = 0; element < activated.length; element++) {
        backup[arc] = Math.max(backup[arc], activated(element, arc));
      }
    }
  }

  private long activated(int element, int arc) {
    return activated[element].length == 0 ? 0 : activated[element][arc];
  }

  /** Takes the fall in one arc's residual. */
  interface Charge {
    void accept(int arc, long fall);
  }
}
