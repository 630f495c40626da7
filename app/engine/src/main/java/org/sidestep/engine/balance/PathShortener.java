package org.sidestep.engine.balance;

import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/** Takes back the detours that annealing left for no gain: shortens paths, and raises no peak. */
final class PathShortener {
  private static final int MAX_SWEEPS = 4;

  private final Network network;
  private final SearchState routing;
  private final SearchConstraints limits;
  private final Trial trial;
  private final double[] peaks;

  PathShortener(Problem problem, RoutingTables start, SearchConstraints limits) {
    this.limits = limits;
    network = problem.network();
    routing = new SearchState(problem, start);
    trial = new Trial(routing, limits);
    peaks = new double[problem.normalState() + 1];
  }

  /** The result lacks repairs. */
  RoutingTables run(double budget, SearchProgress watch) {
    boolean changed = true;
    for (int sweep = 0; sweep < MAX_SWEEPS && changed; sweep++) {
      changed = false;
      routing.loads.findPeaks(peaks);
      for (int to = 0; to < network.nodeCount(); to++) {
        for (int arc = 0; arc < 2 * network.linkCount() && trial.change.work < budget; arc++) {
          changed |= shorten(to, arc);
        }
        if (watch.mustStop()) {
          return routing.tables();
        }
      }
    }
    return routing.tables();
  }

  private boolean shorten(int destination, int arc) {
    Entries entries = routing.entries[destination];
    int node = network.tail(arc);
    if (entries.backup[node] == Network.NONE) {
      return false;
    }
    double through = network.cost(arc) + entries.distance(network.head(arc));
    if (through < entries.distance(node)
        && (make(destination, arc, Move.Kind.PRIMARY) || make(destination, arc, Move.Kind.SWAP))) {
      return true;
    }
    return through < entries.backupDistance(node)
        && !entries.isWithin(network.head(arc), node)
        && make(destination, arc, Move.Kind.BACKUP);
  }

  private boolean make(int destination, int arc, Move.Kind kind) {
    boolean harmless =
        trial.attempt(new Move(destination, arc, kind, 0, 0))
            && !(limits.fewestMarks && trial.marks > 0)
            && routing.loads.allows(trial.change, peaks);
    if (harmless) {
      trial.keep();
    }
    return harmless;
  }
}
