package org.sidestep.embedded;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.sidestep.engine.discovery.HostTable;
import org.sidestep.engine.model.SwitchPort;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Bounds the work that packet-ins cause. Each port has budgets of its own, so a flood costs only
 * the port that it comes from; and news of hosts, each of which is a re-plan, is gathered.
 */
final class FloodGuard {
  static final int PROBE_BURST = 1000;
  static final int PROBES_PER_SECOND = 200;

  /** Enough for a full port's hosts to appear at once, with three addresses each. */
  static final int CHANGE_BURST = 4 * HostTable.MAX_HOSTS_PER_PORT;

  static final int CHANGES_PER_SECOND = 2;
  static final int NEWS_BURST = 20;
  static final int NEWS_PER_SECOND = 2;

  private static final Logger LOG = LoggerFactory.getLogger(FloodGuard.class);

  private final Map<SwitchPort, Port> ports = new HashMap<>();
  private final Budget news = new Budget(NEWS_BURST, NEWS_PER_SECOND);
  private long tick;
  private long toldAt = -1;
  private boolean untold;

  void tick() {
    tick++;
  }

  /** Whether a frame that may be a probe is to be looked at. */
  boolean admitsProbe(SwitchPort at) {
    Port port = ports.computeIfAbsent(at, Port::new);
    boolean admitted = port.probes.take(tick);
    if (!admitted) {
      port.warn("sends a flood of LLDP frames");
    }
    return admitted;
  }

  /**
   * Learns from a frame, unless its port has made too many changes.
   *
   * @param learning returns whether it changed anything
   */
  void learn(SwitchPort at, BooleanSupplier learning) {
    Port port = ports.computeIfAbsent(at, Port::new);
    if (!port.changes.hasRoom(tick)) {
      port.warn("keeps changing its hosts or their addresses");
    } else if (learning.getAsBoolean()) {
      port.changes.take(tick);
      untold = true;
    }
  }

  /** Whether the engine is to hear now of what has been learned. That is once a tick at most. */
  boolean takeNews() {
    boolean due = untold && toldAt < tick && news.take(tick);
    if (due) {
      untold = false;
      toldAt = tick;
    }
    return due;
  }

  void forget(Predicate<SwitchPort> gone) {
    ports.keySet().removeIf(gone);
  }

  private static final class Port {
    private final SwitchPort id;
    private final Budget probes = new Budget(PROBE_BURST, PROBES_PER_SECOND);
    private final Budget changes = new Budget(CHANGE_BURST, CHANGES_PER_SECOND);
    private boolean warned;

    Port(SwitchPort id) {
      this.id = id;
    }

    void warn(String fault) {
      if (!warned) {
        warned = true;
        LOG.warn("Port {} {}; some of what it sends is ignored while that lasts", id, fault);
      }
    }
  }
}
