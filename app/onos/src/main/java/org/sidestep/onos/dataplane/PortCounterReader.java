package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.projectfloodlight.openflow.protocol.OFCapabilities;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFPortStatsReply;
import org.projectfloodlight.openflow.protocol.OFQueueStatsEntry;
import org.projectfloodlight.openflow.protocol.OFQueueStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.telemetry.PortCounters;

/** Asks one switch for its port and queue counters, which ONOS reads too seldom or not at all. */
final class PortCounterReader {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  private final OpenFlow.Channel channel;
  private final OFFactory factory;
  private final Map<Long, Reading> readings = new ConcurrentHashMap<>();

  /** Cleared by the first refusal, since ONOS logs each error that a switch sends. */
  private volatile boolean countsQueues;

  PortCounterReader(OpenFlow.Channel channel, OFFactory factory) {
    this.channel = channel;
    this.factory = factory;
    countsQueues = channel.features().getCapabilities().contains(OFCapabilities.QUEUE_STATS);
  }

  CompletableFuture<PortCounters> read() {
    long xid = Xids.nextPair();
    boolean withQueues = countsQueues;
    Reading reading = new Reading(withQueues);
    readings.put(xid, reading);
    CompletableFuture<PortCounters> result =
        reading
            .result
            .orTimeout(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
            .whenComplete((counters, failure) -> readings.remove(xid));
    channel.send(factory.buildPortStatsRequest().setPortNo(OFPort.ANY).setXid(xid).build());
    if (withQueues) {
      channel.send(
          factory
              .buildQueueStatsRequest()
              .setPortNo(OFPort.ANY)
              .setQueueId(0xffff_ffffL)
              .setXid(xid + 1)
              .build());
    }
    return result;
  }

  /** Takes the switch's messages, on one thread. */
  void arrived(OFMessage message) {
    Reading reading = readings.get(message.getXid() & ~1L);
    if (reading != null) {
      reading.add(message);
    }
  }

  private static PortCounters.Sent sent(U64 bytes, U64 packets, U64 drops) {
    return PortCounters.Sent.of(bytes.getValue(), orZero(packets), orZero(drops));
  }

  private static long orZero(U64 counter) {
    return isKept(counter) ? counter.getValue() : 0;
  }

  /** A switch reports a counter that it lacks as all ones. */
  private static boolean isKept(U64 counter) {
    return !counter.equals(U64.NO_MASK);
  }

  private final class Reading {
    private final CompletableFuture<PortCounters> result = new CompletableFuture<>();
    private final List<OFPortStatsEntry> ports = new ArrayList<>();
    private final Map<OFPort, Map<Integer, PortCounters.Sent>> queues = new HashMap<>();
    private Duration time = Duration.ZERO;
    private int repliesDue;

    Reading(boolean withQueues) {
      repliesDue = withQueues ? 2 : 1;
    }

    void add(OFMessage message) {
      if (message instanceof OFPortStatsReply) {
        time = Duration.ofNanos(System.nanoTime());
        ports.addAll(((OFPortStatsReply) message).getEntries());
      } else if (message instanceof OFQueueStatsReply) {
        ((OFQueueStatsReply) message).getEntries().forEach(this::addQueue);
      } else if (!(message instanceof OFErrorMsg)) {
        return;
      } else if (message.getXid() % 2 == 1) {
        countsQueues = false;
      } else {
        result.completeExceptionally(new SwitchException("the switch refused to count its ports"));
      }
      boolean more =
          message instanceof OFStatsReply
              && ((OFStatsReply) message).getFlags().contains(OFStatsReplyFlags.REPLY_MORE);
      if (!more && --repliesDue == 0) {
        result.complete(counters());
      }
    }

    private void addQueue(OFQueueStatsEntry queue) {
      if (isKept(queue.getTxBytes())) {
        queues
            .computeIfAbsent(queue.getPortNo(), port -> new HashMap<>())
            .put(
                (int) queue.getQueueId(),
                sent(queue.getTxBytes(), queue.getTxPackets(), queue.getTxErrors()));
      }
    }

    private PortCounters counters() {
      Map<Integer, PortCounters.Port> counted = new HashMap<>();
      for (OFPortStatsEntry port : ports) {
        int number = port.getPortNo().getPortNumber();
        if (SwitchPort.isUsable(number) && isKept(port.getRxBytes()) && isKept(port.getTxBytes())) {
          counted.put(
              number,
              PortCounters.Port.of(
                  port.getRxBytes().getValue(),
                  sent(port.getTxBytes(), port.getTxPackets(), port.getTxDropped()),
                  queues.getOrDefault(port.getPortNo(), Map.of())));
        }
      }
      return PortCounters.of(time, counted);
    }
  }
}
