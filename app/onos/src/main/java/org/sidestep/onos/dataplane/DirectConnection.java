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
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;
import org.projectfloodlight.openflow.protocol.OFMeterStatsRequest;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.onos.dataplane.Holdings.HeldFlow;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;
import org.sidestep.openflow.Counters;
import org.sidestep.openflow.Errors;
import org.sidestep.openflow.Lldp;

/**
 * A switch whose master this node is. It is read with the very requests that ONOS polls with, so
 * each read is also a poll: ONOS marks rules as added at once, and restores what is missing.
 */
final class DirectConnection implements Connection {
  /**
   * ONOS compares every list of flows with its store, at a cost that grows with their number. So
   * counters are taken from the last list until it is this old for each flow in it.
   */
  private static final Duration REUSE_PER_FLOW = Duration.ofMillis(1);

  private final OpenFlow.Channel channel;
  private final BooleanSupplier open;
  private final OFFactory factory;
  private final boolean countsGroups;
  private final Exchanges exchanges;
  private final PortCounterReader ports;
  private final MeterTable meters;
  private final PollGate polls = new PollGate();
  private final Map<Long, CompletableFuture<OFMessage>> pending = new ConcurrentHashMap<>();
  private final AtomicReference<Optional<String>> error = new AtomicReference<>(Optional.empty());
  private volatile Duration flowsArrived = Duration.ZERO;
  private List<OFFlowStatsEntry> counted = List.of();
  private Duration countedAt = Duration.ZERO;

  DirectConnection(OpenFlow.Channel channel, BooleanSupplier open) {
    this.channel = channel;
    this.open = open;
    factory = OFFactories.getFactory(channel.features().getVersion());
    Set<OFCapabilities> capabilities = channel.features().getCapabilities();
    exchanges = new Exchanges(channel);
    ports =
        new PortCounterReader(
            exchanges, factory, capabilities.contains(OFCapabilities.QUEUE_STATS));
    meters = new MeterTable(exchanges, factory, answer -> Waits.answer(answer, this));
    countsGroups = capabilities.contains(OFCapabilities.GROUP_STATS);
  }

  @Override
  public boolean isOpen() {
    return open.getAsBoolean();
  }

  @Override
  public boolean isDirect() {
    return true;
  }

  /** ONOS pairs a description with the counters of the xid before it, and keeps an odd one. */
  @Override
  public List<HeldGroup> groups() {
    long xid = Xids.nextPair();
    List<OFMessage> request = new ArrayList<>();
    if (countsGroups) {
      request.add(factory.buildGroupStatsRequest().setGroup(OFGroup.ALL).setXid(xid).build());
    }
    request.add(factory.buildGroupDescStatsRequest().setXid(xid + 1).build());
    return ((OFGroupDescStatsReply) ask(request))
        .getEntries().stream().map(HeldGroup::of).collect(toImmutableList());
  }

  @Override
  public List<HeldFlow> flows() {
    return flowEntries().stream().map(HeldFlow::of).collect(toImmutableList());
  }

  @Override
  public FlowCounters flowCounters(int table) {
    Duration age = Duration.ofNanos(System.nanoTime()).minus(countedAt);
    if (counted.isEmpty() || age.compareTo(REUSE_PER_FLOW.multipliedBy(counted.size())) >= 0) {
      counted = flowEntries();
      countedAt = flowsArrived;
    }
    return Counters.flows(countedAt, table, counted);
  }

  @Override
  public Optional<MeterTable> meters() {
    return Optional.of(meters);
  }

  @Override
  public void emit(int port, byte[] frame) {
    channel.send(Lldp.packetOut(factory, port, frame));
  }

  @Override
  public CompletableFuture<PortCounters> portCounters() {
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

  @Override
  public void betweenPolls(Runnable write) {
    counted = List.of();
    polls.takeTurn(write);
  }

  @Override
  public Optional<String> takeError() {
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
      polls.replied();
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
    polls.takeTurn(() -> exchange(request, replies));
    return Iterables.getLast(replies);
  }

  private void exchange(List<OFMessage> request, List<OFMessage> replies) {
    requireOpen();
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
