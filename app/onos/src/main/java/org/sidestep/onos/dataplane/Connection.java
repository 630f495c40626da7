package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.projectfloodlight.openflow.protocol.OFCapabilities;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterConfig;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsReply;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.onos.dataplane.SwitchDump.HeldFlow;
import org.sidestep.onos.dataplane.SwitchDump.HeldGroup;
import org.sidestep.openflow.Counters;
import org.sidestep.openflow.InBandCheck;
import org.sidestep.openflow.Liveness;
import org.sidestep.openflow.Lldp;
import org.sidestep.openflow.MeterCodec;
import org.sidestep.openflow.SwitchException;

/**
 * One spell for which this node is a switch's master. The methods that read rules or write block,
 * and belong to the switch's lane.
 */
final class Connection {
  private final OpenFlow.Channel channel;
  private final BooleanSupplier open;
  private final OFFactory factory;
  private final Exchanges exchanges;
  private final PortCounterReader ports;
  private final InBandCheck inBand;
  private final Liveness liveness = new Liveness();
  private final Polls polls;
  private final Stores stores;
  private Runnable fence = () -> {};
  private volatile boolean served;

  /** {@code stores} makes this connection's view of ONOS's stores. */
  Connection(
      OpenFlow.Channel channel,
      BooleanSupplier open,
      Executor threads,
      QuietTimer quiet,
      Function<Connection, Stores> stores) {
    this.channel = channel;
    this.open = open;
    factory = OFFactories.getFactory(channel.features().getVersion());
    Set<OFCapabilities> capabilities = channel.features().getCapabilities();
    exchanges = new Exchanges(channel, factory);
    ports =
        new PortCounterReader(
            exchanges, factory, capabilities.contains(OFCapabilities.QUEUE_STATS));
    inBand = new InBandCheck(factory, message -> channel.send(List.of(message)));
    polls = new Polls(capabilities.contains(OFCapabilities.GROUP_STATS), threads, quiet);
    this.stores = stores.apply(this);
  }

  boolean isOpen() {
    return open.getAsBoolean();
  }

  void requireOpen() {
    if (!isOpen()) {
      throw SwitchException.disconnected();
    }
  }

  /** Changes when the switch reconnects, but not when it merely gets this master anew. */
  long number() {
    return channel.hashCode();
  }

  OFVersion version() {
    return factory.getVersion();
  }

  boolean isSupported() {
    return version() == OFVersion.OF_13 || version() == OFVersion.OF_14;
  }

  Polls polls() {
    return polls;
  }

  Stores stores() {
    return stores;
  }

  /**
   * Sets the check that precedes each write to the switch or the stores, and throws to prevent it.
   */
  void actUnder(Runnable check) {
    fence = check;
  }

  /** Throws unless this node may still act on the switch for the leader that has asked it to. */
  void requireAuthority() {
    fence.run();
    requireOpen();
  }

  /** Says whether the switch holds any of Sidestep's flows. One that does not gets no probes. */
  void setServed(boolean holdsOurFlows) {
    served = holdsOurFlows;
  }

  /** The ports as the switch last described them. This and {@link #isUp} belong to one thread. */
  List<OFPortDesc> ports() {
    List<OFPortDesc> described = channel.ports();
    described.forEach(liveness::note);
    return described;
  }

  boolean isUp(OFPortDesc port) {
    return liveness.isUp(port);
  }

  /** The flows and groups of all applications. */
  SwitchDump read() {
    List<OFMessage> groups = list(factory.buildGroupDescStatsRequest().build());
    return new SwitchDump(
        flows(TableId.ALL).stream().map(HeldFlow::of).collect(toImmutableList()),
        Exchanges.entries(groups, OFGroupDescStatsReply.class, OFGroupDescStatsReply::getEntries)
            .stream()
            .map(HeldGroup::of)
            .collect(toImmutableList()));
  }

  /** The meters of all applications. A switch that refuses to list them has none. */
  List<OFMeterConfig> meters() {
    return Exchanges.entries(
        ask(factory.buildMeterConfigStatsRequest().setMeterId(MeterCodec.ALL).build()),
        OFMeterConfigStatsReply.class,
        OFMeterConfigStatsReply::getEntries);
  }

  FlowCounters flowCounters(int table) {
    List<OFFlowStatsEntry> flows = flows(TableId.of(table));
    return Counters.flows(Duration.ofNanos(System.nanoTime()), table, flows);
  }

  /** Reads the counters of the ports and their queues. It does not block. */
  CompletableFuture<PortCounters> portCounters() {
    return ports.read();
  }

  /**
   * Sends changes. Returns the cause for each that the switch rejects, by its place in the list.
   */
  Map<Integer, String> write(List<OFMessage> changes) {
    requireAuthority();
    return await(exchanges.confirm(changes));
  }

  /** The message that deletes a flow, unless it has been replaced. */
  OFMessage deletion(HeldFlow flow) {
    OFFlowStatsEntry entry = flow.entry();
    return factory
        .buildFlowDeleteStrict()
        .setTableId(entry.getTableId())
        .setPriority(entry.getPriority())
        .setMatch(entry.getMatch())
        .setCookie(entry.getCookie())
        .setCookieMask(U64.NO_MASK)
        .build();
  }

  Optional<OFMeterFeatures> meterFeatures() {
    return channel.meterFeatures();
  }

  InBandCheck inBand() {
    return inBand;
  }

  void tick(Duration elapsed) {
    if (served) {
      inBand.tick(elapsed, channel::ports);
    }
    if (polls.tick(elapsed)) {
      channel.send(List.of(flowRequest(TableId.ALL)));
    }
  }

  /** Sends a frame by a port. */
  void emit(int port, byte[] frame) {
    channel.send(List.of(Lldp.packetOut(factory, port, frame)));
  }

  /** Takes each message as it comes off the wire, and returns those that ONOS is to get now. */
  List<OFMessage> admit(OFMessage message) {
    if (Exchanges.isOurs(message)) {
      exchanges.arrived(message);
      return List.of();
    } else if (message instanceof OFPacketIn) {
      return isProbe(((OFPacketIn) message).getData()) ? List.of() : List.of(message);
    }
    return polls.admit(message);
  }

  /** An echo does not count, as it is there to wait among ONOS's own packets. */
  private boolean isProbe(byte[] frame) {
    return inBand.receive(frame)
        || (ProbeShield.isProbe(ByteBuffer.wrap(frame)) && !PacketIn.isEcho(frame));
  }

  /** Completes once no reply to Sidestep is under way, and the stores have all its changes. */
  CompletableFuture<?> drain() {
    return exchanges.confirm(List.of()).thenCompose(none -> polls.settled());
  }

  private List<OFFlowStatsEntry> flows(TableId table) {
    return Exchanges.entries(
        list(flowRequest(table)), OFFlowStatsReply.class, OFFlowStatsReply::getEntries);
  }

  private OFMessage flowRequest(TableId table) {
    return factory
        .buildFlowStatsRequest()
        .setMatch(factory.matchWildcardAll())
        .setTableId(table)
        .setOutPort(OFPort.ANY)
        .setOutGroup(OFGroup.ANY)
        .build();
  }

  private List<OFMessage> list(OFMessage request) {
    List<OFMessage> replies = ask(request);
    Optional<String> refusal = Exchanges.refusal(replies);
    if (refusal.isPresent()) {
      throw new SwitchException("the switch refused to list its rules: " + refusal.get());
    }
    return replies;
  }

  private List<OFMessage> ask(OFMessage request) {
    requireOpen();
    return await(exchanges.ask(request));
  }

  private <T> T await(CompletableFuture<T> answer) {
    try {
      return Waits.answer(answer, this);
    } finally {
      answer.cancel(false);
    }
  }
}
