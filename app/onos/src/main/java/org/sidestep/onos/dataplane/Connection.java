package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.projectfloodlight.openflow.protocol.OFCapabilities;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;
import org.projectfloodlight.openflow.protocol.OFMeterStatsRequest;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.onos.dataplane.Holdings.HeldFlow;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;
import org.sidestep.openflow.Counters;
import org.sidestep.openflow.Errors;
import org.sidestep.openflow.InBandCheck;
import org.sidestep.openflow.Liveness;
import org.sidestep.openflow.Lldp;

/**
 * One spell for which this node is a switch's master. The switch is read with the very requests
 * that ONOS polls with, so each read is also a poll: ONOS marks rules as added at once, and
 * restores what is missing. The methods that read rules or write block, and belong to the switch's
 * lane.
 */
final class Connection {
  /**
   * ONOS compares every list of flows with its store, at a cost that grows with their number. So
   * counters are taken from the last list until it is this old for each flow in it.
   */
  private static final Duration REUSE_PER_FLOW = Duration.ofMillis(1);

  private final StoreNotes notes = new StoreNotes();
  private final OpenFlow.Channel channel;
  private final BooleanSupplier open;
  private final OFFactory factory;
  private final boolean countsGroups;
  private final Exchanges exchanges;
  private final PortCounterReader ports;
  private final MeterTable meters;
  private final InBandCheck inBand;
  private final Liveness liveness = new Liveness();
  private final PollGate polls = new PollGate();
  private final Map<Long, CompletableFuture<OFMessage>> pending = new ConcurrentHashMap<>();
  private final AtomicReference<Optional<String>> error = new AtomicReference<>(Optional.empty());
  private volatile Duration flowsArrived = Duration.ZERO;
  private List<OFFlowStatsEntry> counted = List.of();
  private Duration countedAt = Duration.ZERO;
  private Runnable fence = () -> {};

  Connection(OpenFlow.Channel channel, BooleanSupplier open) {
    this.channel = channel;
    this.open = open;
    factory = OFFactories.getFactory(channel.features().getVersion());
    Set<OFCapabilities> capabilities = channel.features().getCapabilities();
    exchanges = new Exchanges(channel);
    ports =
        new PortCounterReader(
            exchanges, factory, capabilities.contains(OFCapabilities.QUEUE_STATS));
    meters = new MeterTable(exchanges, factory, answer -> Waits.answer(answer, this));
    inBand = new InBandCheck(factory, channel::send);
    countsGroups = capabilities.contains(OFCapabilities.GROUP_STATS);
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

  StoreNotes notes() {
    return notes;
  }

  /** Sets the check that precedes each read of rules and each write, and throws to prevent it. */
  void actUnder(Runnable check) {
    fence = check;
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

  /** Groups come first, so that ONOS restores missing ones before the flows that need them. */
  Holdings read() {
    List<HeldGroup> groups = groups();
    return new Holdings(flows(), groups);
  }

  /** The groups. By the time it returns, ONOS has compared its store with them. */
  List<HeldGroup> groups() {
    long xid = Xids.nextPair();
    List<OFMessage> request = new ArrayList<>();
    if (countsGroups) {
      request.add(factory.buildGroupStatsRequest().setGroup(OFGroup.ALL).setXid(xid).build());
    }
    request.add(factory.buildGroupDescStatsRequest().setXid(xid + 1).build());
    return groupsIn(ask(request));
  }

  /**
   * The groups, without that comparison if the switch allows. ONOS pairs a description with the
   * counters of the xid before it, and only puts aside one that has none.
   */
  List<HeldGroup> glanceAtGroups() {
    return countsGroups
        ? groupsIn(
            ask(List.of(factory.buildGroupDescStatsRequest().setXid(Xids.nextLone()).build())))
        : groups();
  }

  /** The flows of all applications. By the time it returns, ONOS has compared them too. */
  List<HeldFlow> flows() {
    return flowEntries().stream().map(HeldFlow::of).collect(toImmutableList());
  }

  /** Reads the counters of one table's flows, and is as much a poll as {@link #flows}. */
  FlowCounters flowCounters(int table) {
    Duration age = Duration.ofNanos(System.nanoTime()).minus(countedAt);
    if (counted.isEmpty() || age.compareTo(REUSE_PER_FLOW.multipliedBy(counted.size())) >= 0) {
      counted = flowEntries();
      countedAt = flowsArrived;
    }
    return Counters.flows(countedAt, table, counted);
  }

  Optional<OFMeterFeatures> meterFeatures() {
    return channel.meterFeatures();
  }

  MeterTable meters() {
    return meters;
  }

  InBandCheck inBand() {
    return inBand;
  }

  void tick(Duration elapsed) {
    inBand.tick(elapsed, channel::ports);
  }

  /** Sends a frame by a port. */
  void emit(int port, byte[] frame) {
    channel.send(Lldp.packetOut(factory, port, frame));
  }

  /** Deletes flows that ONOS does not know, unless they have been replaced. Nothing confirms it. */
  void delete(List<HeldFlow> flows) {
    for (HeldFlow flow : flows) {
      OFFlowStatsEntry entry = flow.entry();
      OFMessage deletion =
          factory
              .buildFlowDeleteStrict()
              .setTableId(entry.getTableId())
              .setPriority(entry.getPriority())
              .setMatch(entry.getMatch())
              .setCookie(entry.getCookie())
              .setCookieMask(U64.NO_MASK)
              .setXid(Xids.nextPair())
              .build();
      betweenPolls(() -> channel.send(deletion));
    }
  }

  /** Reads the counters of the ports and their queues. It neither blocks nor disturbs a write. */
  CompletableFuture<PortCounters> portCounters() {
    return ports.read();
  }

  /** Always of all tables: ONOS would take a flow that the reply leaves out for a lost one. */
  private List<OFFlowStatsEntry> flowEntries() {
    OFMessage request =
        factory
            .buildFlowStatsRequest()
            .setMatch(factory.matchWildcardAll())
            .setTableId(TableId.ALL)
            .setOutPort(OFPort.ANY)
            .setOutGroup(OFGroup.ANY)
            .setXid(Xids.nextPair())
            .build();
    return ((OFFlowStatsReply) ask(List.of(request))).getEntries();
  }

  /** Runs a write at a moment when no poll of the switch is under way. */
  void betweenPolls(Runnable write) {
    counted = List.of();
    takeTurn(write);
  }

  /** Takes the latest error that the switch has sent since the last call. */
  Optional<String> takeError() {
    return error.getAndSet(Optional.empty());
  }

  void sent(OFMessage message) {
    if (message instanceof OFGroupStatsRequest) {
      // The request for the descriptions comes next on this thread, so it can still be held back.
      polls.expect(2);
      polls.awaitTurn();
    } else if (message instanceof OFFlowStatsRequest
        || message instanceof OFMeterStatsRequest
        || (message instanceof OFGroupDescStatsRequest && !countsGroups)) {
      polls.expect(1);
    }
  }

  void arrived(OFMessage message) {
    if (message instanceof OFFlowStatsReply && pending.containsKey(message.getXid())) {
      flowsArrived = Duration.ofNanos(System.nanoTime());
    }
    if (message instanceof OFPacketIn) {
      inBand.receive(((OFPacketIn) message).getData());
    }
    exchanges.arrived(message);
  }

  void handled(OFMessage message) {
    if (message instanceof OFErrorMsg) {
      if (refusesMeterPoll((OFErrorMsg) message)) {
        polls.replied();
      }
      error.set(Optional.of(Errors.describe((OFErrorMsg) message)));
    } else if (message instanceof OFFlowStatsReply
        || (message instanceof OFMeterStatsReply && !Exchanges.hasMore(message))
        || message instanceof OFGroupStatsReply
        || message instanceof OFGroupDescStatsReply) {
      if (!Xids.isLone(message.getXid())) {
        polls.replied();
      }
    } else {
      return;
    }
    CompletableFuture<OFMessage> reply = pending.get(message.getXid());
    if (reply != null) {
      reply.complete(message);
    }
  }

  /** ONOS polls the meters of a switch that has none, too. */
  private static boolean refusesMeterPoll(OFErrorMsg error) {
    return error.getData().getParsedMessage().orNull() instanceof OFMeterStatsRequest;
  }

  /** Waits for the replies to all of these, and returns the last. */
  private OFMessage ask(List<OFMessage> request) {
    List<OFMessage> replies = new ArrayList<>();
    takeTurn(() -> exchange(request, replies));
    return Iterables.getLast(replies);
  }

  private void takeTurn(Runnable task) {
    polls.takeTurn(
        () -> {
          fence.run();
          requireOpen();
          task.run();
        });
  }

  private static List<HeldGroup> groupsIn(OFMessage reply) {
    return ((OFGroupDescStatsReply) reply)
        .getEntries().stream().map(HeldGroup::of).collect(toImmutableList());
  }

  private void exchange(List<OFMessage> request, List<OFMessage> replies) {
    try {
      request.forEach(message -> pending.put(message.getXid(), new CompletableFuture<>()));
      request.forEach(channel::send);
      for (OFMessage message : request) {
        OFMessage reply = Waits.answer(requireNonNull(pending.get(message.getXid())), this);
        if (reply instanceof OFErrorMsg) {
          throw new SwitchException(
              "the switch refused to list its rules: " + Errors.describe((OFErrorMsg) reply));
        }
        replies.add(reply);
      }
    } finally {
      request.forEach(message -> pending.remove(message.getXid()));
    }
  }
}
