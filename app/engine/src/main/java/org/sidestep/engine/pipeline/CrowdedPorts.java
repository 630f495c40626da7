package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableList;
import java.util.List;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.pipeline.SwitchProgram.Layer;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;

/**
 * Flows for edge ports with many hosts. They change nothing in how packets are forwarded or hosts
 * are learned, but make Open vSwitch cache fewer flows, all of which it must revalidate to fail
 * over.
 *
 * <p>A cached flow matches every field that its packets were looked up by. The ingress switch looks
 * up the source, to notice new and moved hosts, and then the destination, so it would cache a flow
 * for each pair of hosts. If it recirculates the packet in between, it caches one for each source
 * and one for each destination. OpenFlow has no action for that, but Open vSwitch does it before
 * the first lookup after a pop of MPLS. So a label is pushed and popped, which leaves the datapath
 * nothing to do but recirculate.
 */
final class CrowdedPorts {
  /** Up to this many hosts, the cached flows that are saved do not pay for a second lookup. */
  static final int FEW_HOSTS = 4;

  /** Marks a recirculated packet that no LSP has selected. No LSP has such an id. */
  private static final long FROM_HOST = 1L << Integer.SIZE;

  /** Above the route table's entries for the fabric, and below the gates of LSPs. */
  private static final int SHORTCUT = 40;

  private static final int OTHERWISE = 10;
  private static final int RECIRCULATE = 20;

  /** Above all flows of the deliver table that match an address. */
  private static final int SOLE_PORT = 40;

  private static final ImmutableList<Integer> IP = ImmutableList.of(Protocols.IPV4, Protocols.IPV6);

  private CrowdedPorts() {}

  /** Passes on whatever is not recirculated. */
  static Flow pass() {
    return Flows.flow(Tables.RECIRCULATE, OTHERWISE, Match.any(), List.of()).thenTable(Tables.HOST);
  }

  /** Leaves out frames with a VLAN tag, under which the kernel datapath cannot pop a label. */
  static void addRecirculation(Layer rules) {
    for (int type : IP) {
      rules.add(
          Phase.RECIRCULATION,
          0,
          Flows.flow(
                  Tables.RECIRCULATE,
                  RECIRCULATE,
                  Match.of(Field.NO_VLAN, 0).and(Field.ETH_TYPE, type).and(Field.METADATA, 0),
                  List.of(Action.pushMpls(), Action.popMpls(type)))
              .writing(FROM_HOST)
              .thenTable(Tables.HOST));
    }
  }

  /**
   * A primary entry for recirculated packets alone. Nothing has happened to them yet, so it can
   * send them on without the state and next-hop tables, which makes their cached flows quicker to
   * revalidate.
   *
   * @param sliced whether these next hops have slices, which the packets must pass after all
   */
  static Flow shortcut(int egressTag, NextHops hops, boolean sliced, GroupTable groups) {
    FlowKey key =
        FlowKey.of(
            Tables.ROUTE, SHORTCUT, Encoding.towards(egressTag).and(Field.METADATA, FROM_HOST));
    return sliced
        ? Flow.of(key, List.of()).writing(hops.metadata()).thenTable(Tables.STATE)
        : Flow.of(key, List.of(hops.forward(groups)));
  }

  static boolean isShortcut(FlowKey key) {
    return key.table() == Tables.ROUTE && key.match().value(Field.METADATA) == FROM_HOST;
  }

  /** Lets a switch that has only one edge port deliver IP without a look at the destination. */
  static void addSolePort(int port, Layer rules) {
    for (int type : IP) {
      Match match = Match.of(Field.ETH_TYPE, type);
      rules.add(
          Phase.SUPPORT,
          0,
          Flows.flow(Tables.DELIVER, SOLE_PORT, match, List.of(Action.output(port))));
    }
  }

  /** Whether it is a flow of {@link #addSolePort}, which must go before a second port is used. */
  static boolean isSolePort(FlowKey key) {
    return key.table() == Tables.DELIVER && key.priority() == SOLE_PORT;
  }
}
