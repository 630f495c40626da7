package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.projectfloodlight.openflow.protocol.OFControllerRole;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.OFRoleRequest;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/** The present connection of each switch whose master this node is. Safe for any thread. */
final class Connections implements OpenFlow.Listener {
  private final OpenFlow openFlow;
  private final Handovers handovers;
  private final BiConsumer<SwitchPort, byte[]> packetIns;
  private final Runnable changed;
  private final Map<Dpid, Connection> known = new ConcurrentHashMap<>();

  /** {@code changed} runs when a switch has been handed over, or has reported on a port. */
  Connections(
      OpenFlow openFlow,
      Handovers handovers,
      BiConsumer<SwitchPort, byte[]> packetIns,
      Runnable changed) {
    this.openFlow = openFlow;
    this.handovers = handovers;
    this.packetIns = packetIns;
    this.changed = changed;
  }

  /** The same object for as long as the connection lasts. It never blocks. */
  Optional<Connection> of(Dpid dpid) {
    return Optional.ofNullable(
        known.compute(dpid, (key, last) -> last != null && last.isOpen() ? last : open(dpid)));
  }

  /** Lets time pass for the switches that Sidestep can serve. */
  void tick(Duration elapsed) {
    known.values().stream()
        .filter(connection -> connection.isOpen() && connection.isSupported())
        .forEach(connection -> connection.tick(elapsed));
  }

  /** Lets go of the connections that have ended. */
  void prune() {
    known.values().removeIf(connection -> !connection.isOpen());
  }

  @Override
  public void sent(Dpid dpid, OFMessage message) {
    if (message instanceof OFRoleRequest
        && ((OFRoleRequest) message).getRole() == OFControllerRole.ROLE_MASTER) {
      handovers.claimed(dpid);
    }
    last(dpid).ifPresent(connection -> connection.sent(message));
  }

  /** A node that is not the master hears only of ports. */
  @Override
  public void arrived(Dpid dpid, OFMessage message) {
    last(dpid).ifPresent(connection -> connection.arrived(message));
    if (message instanceof OFPortStatus) {
      changed.run();
    } else if (handovers.isPending(dpid)) {
      handovers.complete(dpid);
      changed.run();
    }
    if (message instanceof OFPacketIn && message.getVersion().compareTo(OFVersion.OF_13) >= 0) {
      OFPacketIn packet = (OFPacketIn) message;
      Optional.ofNullable(packet.getMatch().get(MatchField.IN_PORT))
          .filter(port -> SwitchPort.isUsable(port.getPortNumber()))
          .ifPresent(
              port ->
                  packetIns.accept(SwitchPort.of(dpid, port.getPortNumber()), packet.getData()));
    }
  }

  @Override
  public void handled(Dpid dpid, OFMessage message) {
    last(dpid).ifPresent(connection -> connection.handled(message));
  }

  private Optional<Connection> last(Dpid dpid) {
    return Optional.ofNullable(known.get(dpid));
  }

  /** It may be offline to ONOS: a former master that loses its connection can mark it so. */
  private @Nullable Connection open(Dpid dpid) {
    long term = handovers.term(dpid);
    Optional<OpenFlow.Channel> channel = openFlow.channel(dpid);
    if (channel.isEmpty() || handovers.isPending(dpid)) {
      return null;
    }
    return new Connection(
        channel.get(),
        () -> channel.equals(openFlow.channel(dpid)) && handovers.term(dpid) == term);
  }
}
