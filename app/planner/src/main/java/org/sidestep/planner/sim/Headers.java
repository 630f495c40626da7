package org.sidestep.planner.sim;

import java.util.List;
import java.util.SplittableRandom;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.Transport;
import org.sidestep.engine.verify.VlanTag;

/** What rules see of each flow: its hosts' addresses, a random source port, one server port. */
final class Headers {
  private static final int FIRST_EPHEMERAL_PORT = 32_768;
  private static final int LAST_EPHEMERAL_PORT = 60_999;
  private static final int SERVER_PORT = 5001;

  private final Fabric wiring;
  private final List<UdpFlow> flows;
  private final int[] sourcePorts;

  Headers(Fabric wiring, List<UdpFlow> flows, SplittableRandom random) {
    this.wiring = wiring;
    this.flows = flows;
    sourcePorts =
        random.ints(flows.size(), FIRST_EPHEMERAL_PORT, LAST_EPHEMERAL_PORT + 1).toArray();
  }

  int flows() {
    return flows.size();
  }

  Packet of(int flow, List<VlanTag> tags) {
    return Packet.of(
        wiring.hosts().get(flows.get(flow).from()).mac(),
        wiring.hosts().get(flows.get(flow).to()).mac(),
        tags,
        Transport.of(Protocols.IPV4, Protocols.UDP, sourcePorts[flow], SERVER_PORT));
  }
}
