package org.sidestep.engine.telemetry;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Node;

/** The measured traffic between switches, without that of LSPs. */
public final class TrafficMatrix {
  private final ImmutableMap<Dpid, Row> rows;

  /** Takes the rows of the switches that have been measured. */
  public TrafficMatrix(Map<Dpid, Row> rows) {
    this.rows = ImmutableMap.copyOf(rows);
  }

  /** In whole bit/s, in the order of the nodes. It says nothing of {@link #unmeasured} sources. */
  public Demands demands(Fabric fabric) {
    List<Demand> demands = new ArrayList<>();
    List<Node> edges = edgeSwitches(fabric);
    for (Node from : edges) {
      Row row = rows.get(from.dpid().orElseThrow());
      if (row != null) {
        for (Node to : edges) {
          double unicast = Math.max(0, row.unicast.getOrDefault(to.dpid().orElseThrow(), 0.0));
          demands.add(Demand.of(from.id(), to.id(), Math.rint(unicast + row.flooded)));
        }
      }
    }
    return Demands.of(demands);
  }

  /** The ids of the switches that have edge ports, but whose hosts' traffic is unknown. */
  public List<String> unmeasured(Fabric fabric) {
    return edgeSwitches(fabric).stream()
        .filter(node -> !rows.containsKey(node.dpid().orElseThrow()))
        .map(Node::id)
        .collect(toImmutableList());
  }

  /** The nodes that have edge ports: the only ones where traffic can start or end. */
  public static List<Node> edgeSwitches(Fabric fabric) {
    return IntStream.range(0, fabric.network().nodeCount())
        .filter(node -> !fabric.edgePorts(node).isEmpty())
        .mapToObj(fabric.network().nodes()::get)
        .collect(toImmutableList());
  }

  /** What one switch's hosts send, in bit/s. */
  public static final class Row {
    private final ImmutableMap<Dpid, Double> unicast;
    private final double flooded;

    /** Takes the rate to each egress switch, and the rate of which each of them gets a copy. */
    public Row(Map<Dpid, Double> unicast, double flooded) {
      this.unicast = ImmutableMap.copyOf(unicast);
      this.flooded = flooded;
    }
  }
}
