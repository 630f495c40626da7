package org.sidestep.embedded;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFPortStatsReply;
import org.projectfloodlight.openflow.protocol.OFQueueStatsEntry;
import org.projectfloodlight.openflow.protocol.OFQueueStatsReply;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.engine.telemetry.PortCounters.Sent;

/** Reads a switch's counters. One that the switch does not keep is all ones, and so negative. */
final class Counters {
  private static final long ALL_QUEUES = 0xffff_ffffL;

  private final Connection connection;
  private boolean keepsPreciseAges;

  Counters(Connection connection) {
    this.connection = connection;
  }

  /** A switch that refuses the request for queue statistics is taken to have no queues. */
  CompletableFuture<PortCounters> ports() {
    CompletableFuture<PortCounters> ports =
        connection
            .ask(Frame.OF13.buildPortStatsRequest().setPortNo(OFPort.ANY).build())
            .thenApply(this::readPorts);
    CompletableFuture<List<Frame>> queues =
        connection
            .ask(
                Frame.OF13
                    .buildQueueStatsRequest()
                    .setPortNo(OFPort.ANY)
                    .setQueueId(ALL_QUEUES)
                    .build())
            .exceptionally(refusal -> List.of());
    return ports.thenCombine(queues, Counters::withQueues);
  }

  CompletableFuture<FlowCounters> flows(int table) {
    return connection
        .ask(Frame.OF13.buildFlowStatsRequest().setTableId(TableId.of(table)).build())
        .thenApply(Counters::readFlows);
  }

  /**
   * The sample is timed by the switch, through the age of its lowest port, since the reply may have
   * waited here for any time. Only if the switch keeps no precise ages does the arrival count.
   */
  private PortCounters readPorts(List<Frame> parts) {
    Duration time = Duration.ofNanos(System.nanoTime());
    int timedBy = Integer.MAX_VALUE;
    Map<Integer, PortCounters.Port> ports = new HashMap<>();
    for (Frame part : parts) {
      for (OFPortStatsEntry entry : part.parse(OFPortStatsReply.class).getEntries()) {
        int number = entry.getPortNo().getPortNumber();
        long received = entry.getRxBytes().getValue();
        if (!SwitchPort.isUsable(number) || received < 0) {
          continue;
        }
        sent(entry.getTxBytes(), entry.getTxPackets(), entry.getTxDropped())
            .ifPresent(sent -> ports.put(number, PortCounters.Port.of(received, sent, Map.of())));
        keepsPreciseAges |= entry.getDurationNsec() > 0 && entry.getDurationNsec() < 1_000_000_000;
        if (keepsPreciseAges && number < timedBy) {
          timedBy = number;
          time = Duration.ofSeconds(entry.getDurationSec(), entry.getDurationNsec());
        }
      }
    }
    return PortCounters.of(time, ports);
  }

  private static PortCounters withQueues(PortCounters sample, List<Frame> parts) {
    Map<Integer, Map<Integer, Sent>> queues = new HashMap<>();
    for (Frame part : parts) {
      for (OFQueueStatsEntry entry : part.parse(OFQueueStatsReply.class).getEntries()) {
        Map<Integer, Sent> ofPort =
            queues.computeIfAbsent(entry.getPortNo().getPortNumber(), port -> new HashMap<>());
        sent(entry.getTxBytes(), entry.getTxPackets(), entry.getTxErrors())
            .ifPresent(sent -> ofPort.put((int) entry.getQueueId(), sent));
      }
    }
    Map<Integer, PortCounters.Port> ports = new HashMap<>(sample.ports());
    ports.replaceAll(
        (number, port) ->
            PortCounters.Port.of(
                port.receivedBytes(), port.sent(), queues.getOrDefault(number, Map.of())));
    return PortCounters.of(sample.time(), ports);
  }

  private static Optional<Sent> sent(U64 bytes, U64 packets, U64 dropped) {
    return bytes.getValue() < 0
        ? Optional.empty()
        : Optional.of(
            Sent.of(
                bytes.getValue(),
                Math.max(0, packets.getValue()),
                Math.max(0, dropped.getValue())));
  }

  private static FlowCounters readFlows(List<Frame> parts) {
    Map<FlowKey, Long> bytes = new HashMap<>();
    for (Frame part : parts) {
      for (OFFlowStatsEntry entry : part.parse(OFFlowStatsReply.class).getEntries()) {
        try {
          if (entry.getByteCount().getValue() >= 0) {
            bytes.put(RuleCodec.decode(entry).key(), entry.getByteCount().getValue());
          }
        } catch (Inexpressible e) {
          // It is no flow of ours, and the next audit removes it.
        }
      }
    }
    return FlowCounters.of(Duration.ofNanos(System.nanoTime()), bytes);
  }
}
