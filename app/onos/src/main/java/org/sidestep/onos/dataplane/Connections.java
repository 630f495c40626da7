package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.projectfloodlight.openflow.protocol.OFControllerRole;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.OFRoleRequest;
import org.projectfloodlight.openflow.protocol.OFStatsRequest;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.openflow.Sender;

/** The present connection of each switch whose master this node is. Safe for any thread. */
final class Connections implements OpenFlow.Listener {
  private static final Duration LONGEST_DRAIN = Duration.ofSeconds(10);

  private final Services onos;
  private final Executor threads;
  private final OpenFlow openFlow;
  private final Handovers handovers;
  private final BiConsumer<SwitchPort, byte[]> packetIns;
  private final BiConsumer<SwitchPort, byte[]> withheld;
  private final Runnable changed;
  private final QuietTimer quiet = new QuietTimer();
  private final Map<Dpid, Connection> known = new ConcurrentHashMap<>();

  /**
   * {@code withheld} takes the frames that ONOS does not get. {@code changed} runs when a switch
   * has been handed over, or has reported on a port.
   */
  Connections(
      Services onos,
      OpenFlow openFlow,
      Executor threads,
      BiConsumer<SwitchPort, byte[]> packetIns,
      BiConsumer<SwitchPort, byte[]> withheld,
      Runnable changed) {
    this.openFlow = openFlow;
    this.onos = onos;
    this.threads = threads;
    handovers = new Handovers(onos, threads);
    this.packetIns = packetIns;
    this.withheld = withheld;
    this.changed = changed;
  }

  /** The same object for as long as the connection lasts. It never blocks. */
  Optional<Connection> of(Dpid dpid) {
    return Optional.ofNullable(
        known.compute(dpid, (key, last) -> last != null && last.isOpen() ? last : open(dpid)));
  }

  /** Lets time pass for the switches that Sidestep can serve. */
  void tick(Duration elapsed) {
    quiet.tick(elapsed);
    known.values().stream()
        .filter(connection -> connection.isOpen() && connection.isSupported())
        .forEach(connection -> connection.tick(elapsed));
  }

  /** Lets go of the connections that have ended. */
  void prune() {
    known.values().removeIf(connection -> !connection.isOpen());
  }

  /** Waits until ONOS can be left alone with the switches and with its record of them. */
  void drain() {
    CompletableFuture.allOf(
            known.values().stream()
                .filter(connection -> connection.isOpen() && connection.isSupported())
                .map(Connection::drain)
                .toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, LONGEST_DRAIN.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(refused -> null)
        .join();
  }

  /**
   * Only Sidestep writes its flows. ONOS would otherwise make a switch agree with a record that is
   * out of date, as that of a new master or of a node that wakes from a pause may be.
   */
  @Override
  public boolean permits(Dpid dpid, OFMessage message) {
    if (Exchanges.hasOurId(message)) {
      return true;
    } else if (message instanceof OFStatsRequest) {
      return last(dpid).map(at -> at.polls().permits((OFStatsRequest<?>) message)).orElse(true);
    }
    return !(message instanceof OFFlowMod)
        || SwitchDump.owner(((OFFlowMod) message).getCookie()) != onos.app().id();
  }

  @Override
  public void sent(Dpid dpid, OFMessage message) {
    if (message instanceof OFRoleRequest
        && ((OFRoleRequest) message).getRole() == OFControllerRole.ROLE_MASTER) {
      handovers.claimed(dpid);
    }
  }

  @Override
  public List<OFMessage> admit(Dpid dpid, OFMessage message) {
    if (isWithheld(message)) {
      pass(dpid, (OFPacketIn) message, withheld);
      return List.of();
    }
    hear(dpid, message, false);
    return last(dpid)
        .map(connection -> connection.admit(message))
        .orElseGet(() -> Exchanges.isOurs(message) ? List.of() : List.of(message));
  }

  /** A node that is not the master hears only of ports. */
  @Override
  public void arrived(Dpid dpid, OFMessage message) {
    if (message instanceof OFPortStatus) {
      quiet.disturb();
      changed.run();
    } else if (handovers.isPending(dpid)) {
      handovers.complete(dpid);
      changed.run();
    }
    hear(dpid, message, true);
  }

  /**
   * A probe is heard as it comes off the wire, however far behind ONOS is. An echo is there to show
   * that, and so waits for its turn among ONOS's own probes.
   */
  private void hear(Dpid dpid, OFMessage message, boolean echoes) {
    if (isPacketIn(message) && PacketIn.isEcho(((OFPacketIn) message).getData()) == echoes) {
      pass(dpid, (OFPacketIn) message, packetIns);
    }
  }

  private boolean isWithheld(OFMessage message) {
    return isPacketIn(message)
        && SwitchDump.owner(((OFPacketIn) message).getCookie()) == onos.app().id()
        && onos.withholdsNdp().getAsBoolean()
        && Sender.isNdp(((OFPacketIn) message).getData());
  }

  private static boolean isPacketIn(OFMessage message) {
    return message instanceof OFPacketIn && message.getVersion().compareTo(OFVersion.OF_13) >= 0;
  }

  private static void pass(Dpid dpid, OFPacketIn packet, BiConsumer<SwitchPort, byte[]> taker) {
    Optional.ofNullable(packet.getMatch().get(MatchField.IN_PORT))
        .filter(port -> SwitchPort.isUsable(port.getPortNumber()))
        .ifPresent(
            port -> taker.accept(SwitchPort.of(dpid, port.getPortNumber()), packet.getData()));
  }

  @Override
  public void handled(Dpid dpid, OFMessage message) {
    last(dpid).ifPresent(connection -> connection.polls().handled(message));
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
        () -> channel.equals(openFlow.channel(dpid)) && handovers.term(dpid) == term,
        threads,
        quiet,
        made -> new Stores(onos, Ids.device(dpid), made));
  }
}
