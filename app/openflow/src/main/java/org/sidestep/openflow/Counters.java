package org.sidestep.openflow;

import com.google.common.collect.HashBasedTable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFQueueStatsEntry;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.engine.telemetry.PortCounters.Sent;

/** Reads one switch's counters. One that the switch does not keep is all ones, and so negative. */
public final class Counters {
  private static final long ALL_QUEUES = 0xffff_ffffL;

  private volatile boolean keepsPreciseAges;

  public static OFMessage portRequest(OFFactory factory) {
    return factory.buildPortStatsRequest().setPortNo(OFPort.ANY).build();
  }

  public static OFMessage queueRequest(OFFactory factory) {
    return factory.buildQueueStatsRequest().setPortNo(OFPort.ANY).setQueueId(ALL_QUEUES).build();
  }

  /**
   * The sample is timed by the switch, through the age of its lowest port, since the reply may have
   * waited here for any time. Only if the switch keeps no precise ages does the present time count.
   */
  public PortCounters ports(List<OFPortStatsEntry> ports, List<OFQueueStatsEntry> queues) {
    HashBasedTable<OFPort, Integer, Sent> byQueue = HashBasedTable.create();
    for (OFQueueStatsEntry queue : queues) {
      sent(queue.getTxBytes(), queue.getTxPackets(), queue.getTxErrors())
          .ifPresent(sent -> byQueue.put(queue.getPortNo(), (int) queue.getQueueId(), sent));
    }
    Duration time = Duration.ofNanos(System.nanoTime());
    int timedBy = Integer.MAX_VALUE;
    Map<Integer, PortCounters.Port> counted = new HashMap<>();
    for (OFPortStatsEntry port : ports) {
      int number = port.getPortNo().getPortNumber();
      long received = port.getRxBytes().getValue();
      if (!SwitchPort.isUsable(number) || received < 0) {
        continue;
      }
      sent(port.getTxBytes(), port.getTxPackets(), port.getTxDropped())
          .map(sent -> PortCounters.Port.of(received, sent, byQueue.row(port.getPortNo())))
          .ifPresent(counters -> counted.put(number, counters));
      if (port.getDurationNsec() > 0 && port.getDurationNsec() < 1_000_000_000) {
        keepsPreciseAges = true;
      }
      if (keepsPreciseAges && number < timedBy) {
        timedBy = number;
        time = Duration.ofSeconds(port.getDurationSec(), port.getDurationNsec());
      }
    }
    return PortCounters.of(time, counted);
  }

  /** The counters of those flows that lie in one table. */
  public static FlowCounters flows(Duration time, int table, List<OFFlowStatsEntry> flows) {
    Map<FlowKey, Long> bytes = new HashMap<>();
    Map<FlowKey, Long> meteredPackets = new HashMap<>();
    for (OFFlowStatsEntry flow : flows) {
      try {
        if (flow.getTableId().getValue() == table && flow.getByteCount().getValue() >= 0) {
          Flow decoded = RuleCodec.decode(flow);
          bytes.put(decoded.key(), flow.getByteCount().getValue());
          if (decoded.meter().isPresent() && flow.getPacketCount().getValue() >= 0) {
            meteredPackets.put(decoded.key(), flow.getPacketCount().getValue());
          }
        }
      } catch (Inexpressible e) {
        // It is no flow of ours.
      }
    }
    return FlowCounters.of(time, bytes, meteredPackets);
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
}
