package org.sidestep.onos.dataplane;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;

/** One spell for which a switch is connected. The methods that read or wait block. */
interface Connection {
  boolean isOpen();

  /** Whether reads come from the switch, rather than from ONOS's record of it. */
  boolean isDirect();

  /** The groups. By the time it returns, ONOS has compared its store with them. */
  List<Holdings.HeldGroup> groups();

  /** The flows of all applications. By the time it returns, ONOS has done the same. */
  List<Holdings.HeldFlow> flows();

  /** Reads the counters of one table's flows, and is as much a poll as {@link #flows}. */
  FlowCounters flowCounters(int table);

  /** Reads the counters of the ports and their queues. It neither blocks nor disturbs a write. */
  CompletableFuture<PortCounters> portCounters();

  /** The switch's own meters, if it can be asked. */
  Optional<MeterTable> meters();

  /** Sends a frame by a port. */
  void emit(int port, byte[] frame);

  /** Runs a write to ONOS's stores at a moment when no poll of the switch is under way. */
  void betweenPolls(Runnable write);

  /** Takes the latest error that the switch has sent since the last call. */
  Optional<String> takeError();

  default void requireOpen() {
    if (!isOpen()) {
      throw SwitchException.disconnected();
    }
  }

  /** Groups come first, so that ONOS restores missing ones before the flows that need them. */
  default Holdings read() {
    List<Holdings.HeldGroup> groups = groups();
    return new Holdings(flows(), groups);
  }
}
