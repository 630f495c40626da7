package org.sidestep.planner.read;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.NetworkNames;

/** Gathers a file's demands, alike for all formats, and says once what it adds up or drops. */
final class DemandList {
  private final Network network;
  private final NetworkNames names;
  private final Consumer<String> warnings;
  private final List<Demand> demands = new ArrayList<>();
  private final Set<Long> pairs = new HashSet<>();
  private boolean sawLoop;
  private boolean sawRepeat;

  DemandList(Network network, NetworkNames names, Consumer<String> warnings) {
    this.network = network;
    this.names = names;
    this.warnings = warnings;
  }

  int nodeCount() {
    return network.nodeCount();
  }

  boolean isNode(String name) {
    return names.isNode(name);
  }

  int node(String name) {
    return names.node(name);
  }

  void add(Place place, int source, int target, double rate) {
    if (rate == 0) {
      return;
    }
    if (source == target) {
      if (!sawLoop) {
        warnings.accept(place + ": demands from a node to itself load no link and are dropped");
      }
      sawLoop = true;
    } else if (!pairs.add((long) source * nodeCount() + target) && !sawRepeat) {
      sawRepeat = true;
      warnings.accept(place + ": this pair came before; the rates of a repeated pair are added");
    }
    demands.add(
        Demand.of(network.nodes().get(source).id(), network.nodes().get(target).id(), rate));
  }

  Demands result() {
    Demands result = Demands.of(demands);
    if (result.all().isEmpty()) {
      warnings.accept("the file holds no traffic");
    }
    return result;
  }
}
