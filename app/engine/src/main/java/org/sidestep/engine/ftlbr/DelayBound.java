package org.sidestep.engine.ftlbr;

import com.google.auto.value.AutoValue;
import java.util.Optional;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Network;

/**
 * An end-to-end delay bound, and its partition among the links of a path.
 *
 * <p>Under weighted fair queuing, a link with capacity C that reserves ρ delays a packet by at most
 * (σ + L)/ρ + L/C plus its propagation time. Each link reserves the same share of what it has free,
 * but at least the LSP's rate, so a loaded link gets more of the slack than an idle one.
 */
@AutoValue
public abstract class DelayBound {
  public abstract double seconds();

  /** σ, the largest burst. */
  public abstract double burstBits();

  /** L, the largest packet. */
  public abstract double packetBits();

  public static DelayBound of(double seconds, double burstBits, double packetBits) {
    return new AutoValue_DelayBound(seconds, burstBits, packetBits);
  }

  public final DelayBound within(double seconds) {
    return of(seconds, burstBits(), packetBits());
  }

  /** The worst delay on one arc that reserves this rate. */
  public final double delay(Network network, int arc, long rate) {
    return (burstBits() + packetBits()) / rate + fixedDelay(network, arc);
  }

  /** The worst delay on a part of a route, from one hop up to another. */
  public final double delay(Network network, Route route, int from, int to) {
    double sum = 0;
    for (int hop = from; hop < to; hop++) {
      sum += delay(network, route.arc(hop), route.rate(hop));
    }
    return sum;
  }

  private double fixedDelay(Network network, int arc) {
    return packetBits() / network.capacity(arc)
        + network.links().get(Network.linkOf(arc)).delay().map(Durations::seconds).orElse(0.0);
  }

  /** The rate to reserve on each arc; empty if all that is free would not meet the bound. */
  final Optional<long[]> partition(Network network, int[] arcs, long rate, long[] free) {
    double queuing = seconds();
    for (int arc : arcs) {
      queuing -= fixedDelay(network, arc);
    }
    double budget = queuing / (burstBits() + packetBits());
    // A link that the share would put below the LSP's rate is faster than it need be, which lets
    // the others' share fall.
    double share = Double.POSITIVE_INFINITY;
    for (int round = 0; round <= arcs.length && budget > 0; round++) {
      double left = budget;
      double demand = 0;
      for (long room : free) {
        boolean atRate = share * room <= rate;
        left -= atRate ? 1.0 / rate : 0;
        demand += atRate ? 0 : 1.0 / room;
      }
      double next = demand == 0 ? 0 : demand / left;
      if (!(next >= 0 && next < share)) {
        break;
      }
      share = next;
    }
    if (share > 1) {
      return Optional.empty();
    }
    long[] rates = new long[arcs.length];
    for (int hop = 0; hop < rates.length; hop++) {
      rates[hop] = Math.max(rate, Math.min(free[hop], (long) Math.ceil(share * free[hop])));
    }
    return Optional.of(rates);
  }
}
