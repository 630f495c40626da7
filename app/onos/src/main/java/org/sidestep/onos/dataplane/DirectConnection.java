package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
import org.projectfloodlight.openflow.protocol.errormsg.OFBadActionErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFFlowModFailedErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFGroupModFailedErrorMsg;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.onos.dataplane.Holdings.HeldFlow;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;

/**
 * A switch whose master this node is. It is read with the very requests that ONOS polls with, so
 * each read is also a poll: ONOS marks rules as added at once, and restores what is missing.
 */
final class DirectConnection implements Connection {
  private final OpenFlow.Channel channel;
  private final BooleanSupplier open;
  private final OFFactory factory;
  private final boolean countsGroups;
  private final PortCounterReader ports;
  private final PollGate polls = new PollGate();
  private final Map<Long, CompletableFuture<OFMessage>> pending = new ConcurrentHashMap<>();
  private final AtomicReference<Optional<String>> error = new AtomicReference<>(Optional.empty());
  private volatile Duration flowsArrived = Duration.ZERO;

  DirectConnection(OpenFlow.Channel channel, BooleanSupplier open) {
    this.channel = channel;
    this.open = open;
    factory = OFFactories.getFactory(channel.features().getVersion());
    ports = new PortCounterReader(channel, factory);
    countsGroups = channel.features().getCapabilities().contains(OFCapabilities.GROUP_STATS);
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
        .getEntries().stream().map(FromOpenFlow::group).collect(toImmutableList());
  }

  @Override
  public List<HeldFlow> flows() {
    return flowEntries().stream().map(FromOpenFlow::flow).collect(toImmutableList());
  }

  @Override
  public FlowCounters flowCounters(int table) {
    List<OFFlowStatsEntry> entries = flowEntries();
    Map<FlowKey, Long> bytes = new HashMap<>();
    for (OFFlowStatsEntry entry : entries) {
      if (entry.getTableId().getValue() == table && !entry.getByteCount().equals(U64.NO_MASK)) {
        FromOpenFlow.flow(entry)
            .flow()
            .ifPresent(flow -> bytes.put(flow.key(), entry.getByteCount().getValue()));
      }
    }
    return FlowCounters.of(flowsArrived, bytes);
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
        || (message instanceof OFGroupDescStatsRequest && !countsGroups)) {
      polls.expect(1);
    }
  }

  void arrived(OFMessage message) {
    if (message instanceof OFFlowStatsReply && pending.containsKey(message.getXid())) {
      flowsArrived = Duration.ofNanos(System.nanoTime());
    }
    ports.arrived(message);
  }

  void handled(OFMessage message) {
    if (message instanceof OFErrorMsg) {
      error.set(Optional.of(describe((OFErrorMsg) message)));
    } else if (message instanceof OFFlowStatsReply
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
              "the switch refused to list its rules: " + describe((OFErrorMsg) reply));
        }
        replies.add(reply);
      }
    } finally {
      request.forEach(message -> pending.remove(message.getXid()));
    }
  }

  private static String describe(OFErrorMsg error) {
    if (error instanceof OFFlowModFailedErrorMsg) {
      return ((OFFlowModFailedErrorMsg) error).getCode().toString();
    } else if (error instanceof OFGroupModFailedErrorMsg) {
      return ((OFGroupModFailedErrorMsg) error).getCode().toString();
    } else if (error instanceof OFBadActionErrorMsg) {
      return ((OFBadActionErrorMsg) error).getCode().toString();
    }
    return error.getErrType().toString();
  }
}
