package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.BitSet;
import java.util.Locale;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.Repair;
import org.sidestep.engine.model.RoutingTables;

/** The JSON forms of the engine's values. Members are only ever added. */
public final class Json {
  private Json() {}

  /** A topology's nodes and links, and the links that nothing can protect. Routes are separate. */
  public static ObjectNode topology(Fabric fabric) {
    ObjectNode json = object();
    Network network = fabric.network();
    ArrayNode nodes = json.putArray("nodes");
    for (Node node : network.nodes()) {
      ObjectNode entry = nodes.addObject().put("id", node.id());
      node.dpid().ifPresent(dpid -> entry.put("dpid", dpid.toString()));
      describe(node, entry);
    }
    BitSet bridges = Bridges.of(network);
    ArrayNode links = json.putArray("links");
    for (int l = 0; l < network.linkCount(); l++) {
      links.add(
          link(
              network.links().get(l), fabric.port(2 * l), fabric.port(2 * l + 1), !bridges.get(l)));
    }
    json.set("unprotected", bridges(network));
    return json;
  }

  /** Adds a node's label and place, as far as it has them. */
  static void describe(Node node, ObjectNode entry) {
    node.label().ifPresent(label -> entry.put("label", label));
    node.latitude().ifPresent(degrees -> entry.put("lat", degrees));
    node.longitude().ifPresent(degrees -> entry.put("lon", degrees));
  }

  /** One node's entries for a destination that it can reach. */
  public static ObjectNode route(RoutingTables tables, int node, int destination) {
    Network network = tables.network();
    int backup = tables.backup(node, destination);
    boolean none = backup == Network.NONE;
    ObjectNode json =
        object()
            .put("node", network.nodes().get(node).id())
            .put("destination", network.nodes().get(destination).id())
            .put("primary", linkId(network, tables.primary(node, destination)))
            .put("backup", none ? null : linkId(network, backup))
            .put("backupType", none ? null : name(tables.backupType(node, destination)));
    Repair repair = tables.column(destination).repair(node);
    return repair == null ? json : json.put("repair", linkId(network, repair.arc()));
  }

  /** How many ordered pairs of nodes have a backup entry, only a primary entry, or no route. */
  public static ObjectNode coverage(RoutingTables tables) {
    int nodes = tables.network().nodeCount();
    long routed = 0;
    long backedUp = 0;
    for (int destination = 0; destination < nodes; destination++) {
      for (int node = 0; node < nodes; node++) {
        routed += tables.primary(node, destination) == Network.NONE ? 0 : 1;
        backedUp += tables.backup(node, destination) == Network.NONE ? 0 : 1;
      }
    }
    return object()
        .put("protected", backedUp)
        .put("unprotected", routed - backedUp)
        .put("unreachable", (long) nodes * (nodes - 1) - routed);
  }

  static ObjectNode link(Link link, int sourcePort, int targetPort, boolean isProtected) {
    ObjectNode json =
        object()
            .put("id", link.id())
            .put("source", link.source())
            .put("target", link.target())
            .put("sourcePort", sourcePort)
            .put("targetPort", targetPort);
    json.set("cost", number(link.forward().cost()));
    json.set("reverseCost", number(link.reverse().cost()));
    json.set("capacity", capacity(link.forward()));
    json.set("reverseCapacity", capacity(link.reverse()));
    json.put("delay", link.delay().map(Durations::seconds).orElse(null));
    json.set("srlgs", strings(link.srlgs()));
    return json.put("protected", isProtected);
  }

  static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  static ArrayNode strings(Iterable<?> values) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    values.forEach(value -> array.add(value.toString()));
    return array;
  }

  /** {@code BLACK_HOLE} as {@code black-hole}. */
  static String name(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static String nodeId(Fabric fabric, Dpid dpid) {
    return fabric.network().nodes().get(fabric.node(dpid)).id();
  }

  static ArrayNode bridges(Network network) {
    return strings(
        Bridges.of(network).stream()
            .mapToObj(l -> network.links().get(l).id())
            .collect(toImmutableList()));
  }

  static String linkId(Network network, int arc) {
    return network.links().get(Network.linkOf(arc)).id();
  }

  private static JsonNode capacity(Direction direction) {
    return direction
        .capacity()
        .map(rate -> number(rate.bitsPerSecond()))
        .orElse(JsonNodeFactory.instance.nullNode());
  }

  private static JsonNode number(double value) {
    return value == (double) (long) value
        ? JsonNodeFactory.instance.numberNode((long) value)
        : JsonNodeFactory.instance.numberNode(value);
  }
}
