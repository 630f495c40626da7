package org.sidestep.engine.plan;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableMap;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.store.Records;

/** Writes a plan with one node, link or destination on each line, so that plans can be compared. */
final class PlanWriter {
  static final String FORMAT = "sidestep-plan";
  static final int VERSION = 1;

  private PlanWriter() {}

  static String text(SavedPlan plan) {
    Fabric fabric = plan.fabric;
    Network network = fabric.network();
    return String.join(
        ",\n  ",
        "{\n  \"format\": " + Records.json(FORMAT),
        "\"version\": " + VERSION,
        "\"scheme\": " + Records.json(plan.scheme()),
        "\"protect\": " + Records.json(plan.protection().toString()),
        "\"nodes\": " + lines(network.nodeCount(), node -> node(fabric, node)),
        "\"links\": " + lines(network.linkCount(), link -> link(fabric, link)),
        "\"tables\": " + lines(network.nodeCount(), to -> table(plan, to)) + "\n}\n");
  }

  private static String lines(int count, IntFunction<Object> element) {
    return IntStream.range(0, count)
        .mapToObj(index -> "\n    " + Records.json(element.apply(index)))
        .collect(joining(",", "[", "\n  ]"));
  }

  private static Object node(Fabric fabric, int node) {
    return ImmutableMap.of(
        "id", fabric.network().nodes().get(node).id(), "dpid", fabric.dpid(node).toString());
  }

  private static Object link(Fabric fabric, int position) {
    Link link = fabric.network().links().get(position);
    return ImmutableMap.of(
        "id", link.id(),
        "source", link.source(),
        "target", link.target(),
        "sourcePort", fabric.port(2 * position),
        "targetPort", fabric.port(2 * position + 1));
  }

  private static Object table(SavedPlan plan, int to) {
    Network network = plan.fabric.network();
    return ImmutableMap.of(
        "destination", network.nodes().get(to).id(),
        "primary", links(network, node -> plan.tables.primary(node, to)),
        "backup", links(network, node -> plan.tables.backup(node, to)));
  }

  /** The position of each node's link, or null if it has none. */
  private static Object[] links(Network network, IntUnaryOperator arcs) {
    return IntStream.range(0, network.nodeCount())
        .map(arcs)
        .mapToObj(arc -> arc == Network.NONE ? null : Network.linkOf(arc))
        .toArray();
  }
}
