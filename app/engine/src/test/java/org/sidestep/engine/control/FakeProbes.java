package org.sidestep.engine.control;

import com.google.common.primitives.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.verify.Hop;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.VlanTag;

/** Answers the probes that go to a {@link FakeNetwork}'s hosts, and through its switches' rules. */
public final class FakeProbes {
  private static final int VLAN = 0x8100;

  /** By port; all others have 1500. */
  public final Map<SwitchPort, Integer> hostMtus = new HashMap<>();

  private final FakeNetwork network;
  private final List<PacketIn> heard = new ArrayList<>();

  FakeProbes(FakeNetwork network) {
    this.network = network;
  }

  void emit(SwitchPort port, byte[] frame) {
    int type = Short.toUnsignedInt(ByteBuffer.wrap(frame).getShort(12));
    if (type == Protocols.ARP && frame.length - 14 <= hostMtus.getOrDefault(port, 1500)) {
      network.hosts.values().stream()
          .filter(host -> host.location().equals(port))
          .forEach(host -> answer(host, frame));
    } else if (type == VLAN) {
      forward(network.wiring.arc(port), frame);
    }
  }

  List<PacketIn> take() {
    List<PacketIn> taken = List.copyOf(heard);
    heard.clear();
    return taken;
  }

  private void answer(Host host, byte[] request) {
    byte[] addresses = Bytes.concat(Arrays.copyOfRange(request, 6, 12), Arrays.copyOf(request, 6));
    heard.add(
        new PacketIn(
            host.location(), Bytes.concat(addresses, Arrays.copyOfRange(request, 12, 60))));
  }

  private void forward(int arc, byte[] frame) {
    Packet packet =
        Packet.of(
            PacketIn.CONTROLLER,
            PacketIn.CONTROLLER,
            List.of(VlanTag.of(ByteBuffer.wrap(frame).getShort(14), 0)));
    SimulatedNetwork switches = new SimulatedNetwork(network.wiring, network.rules, Set.of());
    for (Hop hop :
        switches
            .trace(
                network.wiring.start(Network.reverse(arc)),
                packet,
                Optional.empty(),
                network.cutLinks())
            .hops()) {
      if (hop.flows().stream()
          .anyMatch(flow -> flow.actions().contains(Action.outputController()))) {
        heard.add(
            new PacketIn(
                hop.in(),
                Bytes.concat(
                    Arrays.copyOf(frame, 12), Arrays.copyOfRange(frame, 16, frame.length))));
      }
    }
  }
}
