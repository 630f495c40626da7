package org.sidestep.onos.dataplane;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.openflow.SizeProbes;

/** The present connection of each switch. Safe for any thread, and it never blocks. */
final class Connections implements OpenFlow.Listener {
  private final Services onos;
  private final OpenFlow openFlow;
  private final Map<Dpid, Connection> known = new ConcurrentHashMap<>();

  private final SizeProbes sizes =
      new SizeProbes(
          (port, frame) ->
              of(port.dpid()).orElseThrow(SwitchException::disconnected).emit(port.port(), frame));

  Connections(Services onos, OpenFlow openFlow) {
    this.onos = onos;
    this.openFlow = openFlow;
  }

  /** The same object for as long as the connection lasts. */
  Optional<Connection> of(Dpid dpid) {
    return Optional.ofNullable(
        known.compute(dpid, (key, last) -> last != null && last.isOpen() ? last : open(dpid)));
  }

  SizeProbes sizes() {
    return sizes;
  }

  /** Lets go of the connections that have ended. */
  void prune() {
    known.values().removeIf(connection -> !connection.isOpen());
  }

  @Override
  public void sent(Dpid dpid, OFMessage message) {
    direct(dpid).ifPresent(connection -> connection.sent(message));
  }

  @Override
  public void arrived(Dpid dpid, OFMessage message) {
    direct(dpid).ifPresent(connection -> connection.arrived(message));
    if (message instanceof OFPacketIn && message.getVersion().compareTo(OFVersion.OF_13) >= 0) {
      OFPacketIn packet = (OFPacketIn) message;
      Optional.ofNullable(packet.getMatch().get(MatchField.IN_PORT))
          .filter(port -> SwitchPort.isUsable(port.getPortNumber()))
          .ifPresent(
              port -> sizes.receive(SwitchPort.of(dpid, port.getPortNumber()), packet.getData()));
    }
  }

  @Override
  public void handled(Dpid dpid, OFMessage message) {
    direct(dpid).ifPresent(connection -> connection.handled(message));
  }

  private Optional<DirectConnection> direct(Dpid dpid) {
    return Optional.ofNullable(known.get(dpid))
        .filter(DirectConnection.class::isInstance)
        .map(DirectConnection.class::cast);
  }

  private @Nullable Connection open(Dpid dpid) {
    DeviceId device = Ids.device(dpid);
    if (!onos.devices().isAvailable(device)) {
      return null;
    }
    Optional<OpenFlow.Channel> channel = openFlow.channel(dpid);
    if (channel.isPresent()) {
      return new DirectConnection(
          channel.get(),
          () -> channel.equals(openFlow.channel(dpid)) && onos.devices().isAvailable(device));
    }
    NodeId master = onos.mastership().getMasterFor(device);
    if (master == null || (openFlow.isUsable() && onos.mastership().isLocalMaster(device))) {
      return null;
    }
    return new RecordedConnection(
        onos,
        device,
        () ->
            onos.devices().isAvailable(device)
                && master.equals(onos.mastership().getMasterFor(device)));
  }
}
