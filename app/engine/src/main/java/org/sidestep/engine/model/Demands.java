package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Traffic between ordered pairs of switches, which are named by their node ids. */
@AutoValue
public abstract class Demands {
  /** At most one for each ordered pair, in the order in which the pairs were first given. */
  public abstract ImmutableList<Demand> all();

  public static Demands none() {
    return of(List.of());
  }

  /**
   * Adds up the demands of each pair. Those of no traffic, or within one switch, load no link and
   * are left out.
   */
  public static Demands of(Iterable<Demand> demands) {
    Map<List<String>, Demand> byPair = new LinkedHashMap<>();
    for (Demand demand : demands) {
      if (demand.rate() > 0 && !demand.source().equals(demand.target())) {
        byPair.merge(
            List.of(demand.source(), demand.target()),
            demand,
            (some, more) -> Demand.of(some.source(), some.target(), some.rate() + more.rate()));
      }
    }
    return new AutoValue_Demands(ImmutableList.copyOf(byPair.values()));
  }

  /** The same rate from every node to every other. */
  public static Demands uniform(Network network, Bandwidth rate) {
    return of(
        Lists.transform(
            Lists.cartesianProduct(network.nodes(), network.nodes()),
            pair -> Demand.of(pair.get(0).id(), pair.get(1).id(), rate.bitsPerSecond())));
  }

  public final Demands scaled(double factor) {
    return of(Lists.transform(all(), d -> Demand.of(d.source(), d.target(), d.rate() * factor)));
  }

  /** Rates in bit/s as {@code [destination][source]}, leaving out nodes that the network lacks. */
  public final double[][] byDestination(Network network) {
    double[][] rates = new double[network.nodeCount()][network.nodeCount()];
    for (Demand demand : all()) {
      int source = network.nodeIndex(demand.source());
      int target = network.nodeIndex(demand.target());
      if (source != Network.NONE && target != Network.NONE) {
        rates[target][source] = demand.rate();
      }
    }
    return rates;
  }
}
