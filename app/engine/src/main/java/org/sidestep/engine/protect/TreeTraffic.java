package org.sidestep.engine.protect;

import java.util.function.IntConsumer;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables.Column;

/**
 * The traffic towards one destination, and where a failure moves it while the switches cope alone.
 * A failure takes time only for the subtrees that it cuts off. Safe for several threads.
 */
public final class TreeTraffic {
  /** Hears of each source with traffic whose primary path a failure cuts. */
  public interface Observer {
    /** The cost is that of the source's new path, and infinite if its traffic is lost. */
    void moved(int source, double cost);
  }

  private final Network network;
  private final int destination;
  private final Column column;
  private final double[] rates;
  private final Tree tree;

  /** Keeps the rates, which are in bit/s by source. */
  public TreeTraffic(Network network, int destination, Column column, double[] rates) {
    this.network = network;
    this.destination = destination;
    this.column = column;
    this.rates = rates;
    tree = new Tree(network, destination, column);
  }

  public Tree tree() {
    return tree;
  }

  /** Adds the loads of the normal state to those given, which are by arc. */
  public void addTo(double[] loads) {
    double[] carried = rates.clone();
    for (int rank = tree.size() - 1; rank > 0; rank--) {
      int node = tree.node(rank);
      loads[column.primary(node)] += carried[node];
      carried[network.head(column.primary(node))] += carried[node];
    }
  }

  /**
   * Adds to the loads what the failure changes, which is negative where traffic leaves an arc. Lost
   * traffic counts as far as it gets.
   *
   * @return the rate that is lost, whether or not a path is left
   */
  public double shift(Failure failure, double[] loads) {
    return shift(failure, loads, (source, cost) -> {});
  }

  /** The same, with the fate of each source. */
  public double shift(Failure failure, double[] loads, Observer observer) {
    double lost = 0;
    for (int i = 0; i < failure.linkCount(); i++) {
      for (int arc = 2 * failure.linkAt(i), end = arc + 2; arc < end; arc++) {
        if (column.primary(network.tail(arc)) == arc) {
          lost += reroute(network.tail(arc), failure, loads, observer);
        }
      }
    }
    return lost;
  }

  /** Moves the traffic that gets as far as a node whose primary link is down. */
  private double reroute(int node, Failure failure, double[] loads, Observer observer) {
    double rate = 0;
    for (int rank = tree.rank(node), end = tree.end(node);
        rank < end;
        rank = next(rank, end, failure)) {
      rate += rates[tree.node(rank)];
    }
    if (rate == 0) {
      return 0;
    }
    column.follow(network, node, Failure.none(), new Adder(loads, -rate));
    Adder path = new Adder(loads, rate);
    boolean arrives = column.follow(network, node, failure, path) == destination;
    double onward = arrives ? path.cost : Double.POSITIVE_INFINITY;
    for (int rank = tree.rank(node), end = tree.end(node);
        rank < end;
        rank = next(rank, end, failure)) {
      int source = tree.node(rank);
      if (rates[source] > 0) {
        observer.moved(source, tree.cost(source) - tree.cost(node) + onward);
      }
    }
    return arrives ? 0 : rate;
  }

  /** The next rank, past any subtree that is cut off in its turn. */
  private int next(int rank, int end, Failure failure) {
    int next = rank + 1;
    while (next < end && failure.blocks(column.primary(tree.node(next)))) {
      next = tree.end(tree.node(next));
    }
    return next;
  }

  private final class Adder implements IntConsumer {
    private final double[] loads;
    private final double rate;
    private double cost;

    Adder(double[] loads, double rate) {
      this.loads = loads;
      this.rate = rate;
    }

    @Override
    public void accept(int arc) {
      loads[arc] += rate;
      cost += network.cost(arc);
    }
  }
}
