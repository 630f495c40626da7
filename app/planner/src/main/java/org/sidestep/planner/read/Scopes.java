package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;

/** The {@code scope} member of a topology file, which names switches by their node ids. */
final class Scopes {
  private Scopes() {}

  /** Only a controller heeds the scope, so it is judged only once a network is given. */
  static Function<Network, Scope> read(JsonNode json, Place place) {
    return network -> read(json, place, network);
  }

  private static Scope read(JsonNode json, Place place, Network network) {
    Fabric fabric = Fabric.conventional(network);
    Map<String, Dpid> names = new LinkedHashMap<>();
    for (int node = 0; node < network.nodeCount(); node++) {
      names.put(network.nodes().get(node).id(), fabric.dpid(node));
    }
    try {
      Scope scope = Scope.parse(json, names);
      IntStream.range(0, network.nodeCount()).forEach(node -> checkBoundary(scope, fabric, node));
      return scope;
    } catch (InvalidInputException e) {
      throw place.error("scope: " + e.getMessage());
    }
  }

  /** Other members are ignored, but to ignore a scope would be to take everything. */
  static Function<Network, Scope> misplaced(String what, Place place) {
    return network -> {
      throw place.error(
          what
              + " would be ignored; give \"scope\" beside \"nodes\", with \"take\" and \"leave\" in it");
    };
  }

  /** A left switch may answer no probe, and the file's links do not say which ports they use. */
  private static void checkBoundary(Scope scope, Fabric fabric, int node) {
    Network network = fabric.network();
    Dpid dpid = fabric.dpid(node);
    long links =
        IntStream.range(0, network.degree(node))
            .map(i -> network.head(network.arcFrom(node, i)))
            .filter(far -> !scope.takes(fabric.dpid(far)))
            .count();
    long named =
        scope.ports().keySet().stream()
            .filter(port -> port.dpid().equals(dpid) && !scope.takes(port))
            .count();
    if (scope.takesOtherPorts(dpid) && named < links) {
      String id = network.nodes().get(node).id();
      throw new InvalidInputException(
          "'"
              + id
              + "' has "
              + (links == 1 ? "a link" : links + " links")
              + " to what is left out; name the port of each under leave, as in \""
              + id
              + "/2\"");
    }
  }
}
