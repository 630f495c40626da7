package org.sidestep.engine.control;

import com.google.common.primitives.Bytes;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.model.Dpid;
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

  /** The directions that carry frames, although the host reports no LLDP across them. */
  public final Set<LldpAdjacency> unreported = new HashSet<>();

  /** How late the echoes and the probes of links are that each switch passes on. */
  public final Map<Dpid, Duration> lags = new HashMap<>();

  /** The switches that return no echo. */
  public final Set<Dpid> echoless = new HashSet<>();

  /** How many echoes and probes the switches have been given. */
  public int emitted;

  private final FakeNetwork network;
  private final List<Map.Entry<Duration, PacketIn>> underWay = new ArrayList<>();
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
    } else if (type == Protocols.BDDP && !network.mute.contains(port.dpid())) {
      emitted++;
      if (!PacketIn.isEcho(frame)) {
        unreported.stream()
            .filter(direction -> direction.from().equals(port))
            .forEach(direction -> passOn(direction.to(), frame));
      } else if (!echoless.contains(port.dpid())) {
        passOn(port, frame);
      }
    }
  }

  List<PacketIn> take() {
    for (Map.Entry<Duration, PacketIn> packet : List.copyOf(underWay)) {
      if (packet.getKey().compareTo(network.now()) <= 0) {
        underWay.remove(packet);
        heard.add(packet.getValue());
      }
    }
    List<PacketIn> taken = List.copyOf(heard);
    heard.clear();
    return taken;
  }

  private void passOn(SwitchPort port, byte[] frame) {
    Duration due = network.now().plus(lags.getOrDefault(port.dpid(), Duration.ZERO));
    underWay.add(Map.entry(due, new PacketIn(port, frame)));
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
