package org.sidestep.engine.ftlbr;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.primitives.Ints;
import java.util.Arrays;

/** A path as its arcs, with the rate in bit/s that it reserves on each. */
public final class Route {
  private final int[] arcs;
  private final long[] rates;

  /** Keeps its arguments, which the caller must not change afterwards. */
  public Route(int[] arcs, long[] rates) {
    checkArgument(arcs.length > 0 && arcs.length == rates.length, "one rate per arc");
    this.arcs = arcs;
    this.rates = rates;
  }

  public int hops() {
    return arcs.length;
  }

  public int arc(int hop) {
    return arcs[hop];
  }

  public long rate(int hop) {
    return rates[hop];
  }

  public int[] arcs() {
    return arcs.clone();
  }

  /** What it reserves on an arc; nothing if it does not pass there. */
  long rateOn(int arc) {
    int hop = Ints.indexOf(arcs, arc);
    return hop < 0 ? 0 : rates[hop];
  }

  @Override
  public String toString() {
    return Arrays.toString(arcs);
  }
}
