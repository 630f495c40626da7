package org.sidestep.engine.plan;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;

/** Writes a plan with one node, link or destination on each line, so that plans can be compared. */
final class PlanWriter {
  static final String FORMAT = "sidestep-plan";
  static final int VERSION = 1;

  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  private PlanWriter() {}

  static String text(SavedPlan plan) {
    Fabric fabric = plan.fabric;
    Network network = fabric.network();
    return String.join(
        ",\n  ",
        "{\n  \"format\": " + JSON.textNode(FORMAT),
        "\"version\": " + VERSION,
        "\"scheme\": " + JSON.textNode(plan.scheme()),
        "\"protect\": " + JSON.textNode(plan.protection().toString()),
        "\"nodes\": " + lines(network.nodeCount(), node -> node(fabric, node)),
        "\"links\": " + lines(network.linkCount(), link -> link(fabric, link)),
        "\"tables\": " + lines(network.nodeCount(), to -> table(plan, to)) + "\n}\n");
  }

  private static String lines(int count, IntFunction<ObjectNode> element) {
    return IntStream.range(0, count)
        .mapToObj(index -> "\n    " + element.apply(index))
        .collect(joining(",", "[", "\n  ]"));
  }

  private static ObjectNode node(Fabric fabric, int node) {
    return JSON.objectNode()
        .put("id", fabric.network().nodes().get(node).id())
        .put("dpid", fabric.dpid(node).toString());
  }

  private static ObjectNode link(Fabric fabric, int position) {
    Link link = fabric.network().links().get(position);
    return JSON.objectNode()
        .put("id", link.id())
        .put("source", link.source())
        .put("target", link.target())
        .put("sourcePort", fabric.port(2 * position))
        .put("targetPort", fabric.port(2 * position + 1));
  }

  private static ObjectNode table(SavedPlan plan, int destination) {
    Network network = plan.fabric.network();
    ObjectNode table = JSON.objectNode().put("destination", network.nodes().get(destination).id());
    ArrayNode primary = table.putArray("primary");
    ArrayNode backup = table.putArray("backup");
    for (int node = 0; node < network.nodeCount(); node++) {
      add(primary, plan.tables.primary(node, destination));
      add(backup, plan.tables.backup(node, destination));
    }
    return table;
  }

  private static void add(ArrayNode links, int arc) {
    links.add(arc == Network.NONE ? JSON.nullNode() : JSON.numberNode(Network.linkOf(arc)));
  }
}
