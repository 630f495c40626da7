package org.sidestep.engine.pipeline;

import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.FlowKey;

/** The flows whose counters tell where the traffic of a switch's hosts goes. */
public final class IngressFlows {
  /** Each packet from an edge port meets exactly one flow of this table. */
  public static final int HOST_TABLE = Tables.HOST;

  /** Here LSPs take back some of what the host table has sent towards their egress switch. */
  public static final int GATE_TABLE = Tables.ROUTE;

  private IngressFlows() {}

  /** The host that a flow of the host table leads to. */
  public static Optional<Mac> host(FlowKey flow) {
    Map<Field, Long> fields = flow.match().fields();
    return Optional.ofNullable(fields.get(Field.ETH_DST))
        .filter(mac -> flow.table() == HOST_TABLE && fields.size() == 1)
        .map(Mac::of);
  }

  /** Whether a flow sends a copy to every other switch that has edge ports. */
  public static boolean floods(FlowKey flow) {
    return flow.table() == HOST_TABLE && flow.match().fields().isEmpty();
  }

  /** For a gate in the gate table, the tag of its LSP's egress switch. */
  public static Optional<Integer> gatedTag(FlowKey flow) {
    Map<Field, Long> fields = flow.match().fields();
    return Optional.ofNullable(fields.get(Field.VLAN_VID))
        .filter(vid -> flow.table() == GATE_TABLE && fields.containsKey(Field.METADATA))
        .map(Long::intValue);
  }
}
