package org.sidestep.engine.pipeline;

import java.util.Optional;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;

/** The flows whose counters tell where the traffic of a switch's hosts goes. */
public final class IngressFlows {
  /** Each packet from an edge port meets exactly one flow of this table. */
  public static final int HOST_TABLE = Tables.HOST;

  /** Here LSPs take back some of what the host table has sent towards their egress switch. */
  public static final int GATE_TABLE = Tables.ROUTE;

  private IngressFlows() {}

  /** The host that a flow of the host table leads to. */
  public static Optional<Mac> host(FlowKey flow) {
    Match match = flow.match();
    return flow.table() == HOST_TABLE
            && match.has(Field.ETH_DST)
            && match.size() == 1
            && match.value(Field.ETH_DST) != PacketIn.CONTROLLER.value()
        ? Optional.of(Mac.of(match.value(Field.ETH_DST)))
        : Optional.empty();
  }

  /** Whether a flow sends a copy to every other switch that has edge ports. */
  public static boolean floods(FlowKey flow) {
    return (flow.table() == HOST_TABLE && flow.match().size() == 0)
        || limitedPort(flow).isPresent();
  }

  /** For a flow that floods through a meter, the edge port whose packets it takes. */
  public static Optional<Integer> limitedPort(FlowKey flow) {
    Match match = flow.match();
    return flow.table() == HOST_TABLE
            && flow.priority() == FloodLimits.PRIORITY
            && match.has(Field.IN_PORT)
        ? Optional.of((int) match.value(Field.IN_PORT))
        : Optional.empty();
  }

  /** For a gate in the gate table, the tag of its LSP's egress switch. */
  public static Optional<Integer> gatedTag(FlowKey flow) {
    Match match = flow.match();
    return flow.table() == GATE_TABLE
            && match.has(Field.VLAN_VID)
            && match.has(Field.METADATA)
            && !CrowdedPorts.isShortcut(flow)
        ? Optional.of((int) match.value(Field.VLAN_VID))
        : Optional.empty();
  }
}
