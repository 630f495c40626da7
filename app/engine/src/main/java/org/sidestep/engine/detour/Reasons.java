package org.sidestep.engine.detour;

import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Network;

/** The words in which decisions are explained. */
final class Reasons {
  private Reasons() {}

  static String percent(double fraction) {
    return Math.round(100 * fraction) + "%";
  }

  static String rate(double bitsPerSecond) {
    return bitsPerSecond >= 1 ? Bandwidth.ofBitsPerSecond(bitsPerSecond).toString() : "no traffic";
  }

  static String slices(int count) {
    return count + (count == 1 ? " slice" : " slices");
  }

  /** One direction of a link. */
  static String name(Network network, int arc) {
    return "link "
        + network.links().get(Network.linkOf(arc)).id()
        + " from "
        + network.nodes().get(network.tail(arc)).id();
  }
}
