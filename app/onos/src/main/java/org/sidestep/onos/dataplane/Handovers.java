package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.onosproject.net.DeviceId;
import org.sidestep.engine.model.Dpid;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps ONOS from undoing changes when this node becomes a switch's master. The node's copy of the
 * flow store may be seconds old, and ONOS would make the switch agree with it. So the app's flows
 * are dropped from that copy before ONOS sees the switch's, and the next audit records them anew.
 */
final class Handovers {
  private static final Logger LOG = LoggerFactory.getLogger(Handovers.class);

  /**
   * ONOS first asks the last master for its flows, and one that hangs takes a while to time out.
   */
  private static final int ATTEMPTS = 20;

  private static final Duration ATTEMPT = Duration.ofMillis(500);

  private final Services onos;
  private final Executor threads;
  private final Map<Dpid, Long> terms = new ConcurrentHashMap<>();
  private final Set<Dpid> pending = ConcurrentHashMap.newKeySet();

  Handovers(Services onos, Executor threads) {
    this.onos = onos;
    this.threads = threads;
  }

  /**
   * ONOS has asked the switch to accept this node as its master, perhaps not for the first time.
   */
  void claimed(Dpid dpid) {
    long term = onos.mastership().getMastershipFor(Ids.device(dpid)).term();
    if (term != term(dpid)) {
      pending.add(dpid);
      terms.put(dpid, term);
    }
  }

  /** A number that changes with each handover of the switch to this node. */
  long term(Dpid dpid) {
    return terms.getOrDefault(dpid, -1L);
  }

  boolean isPending(Dpid dpid) {
    return pending.contains(dpid);
  }

  /** Call it on the thread that hands ONOS the switch's messages, so that they wait meanwhile. */
  void complete(Dpid dpid) {
    DeviceId device = Ids.device(dpid);
    try {
      for (int attempt = 0; attempt < ATTEMPTS && isDoubtful(device) && !purge(device); attempt++) {
        Waits.pause(Waits.SLICE);
      }
    } catch (RuntimeException e) {
      LOG.info("ONOS keeps its record of the flows of {}", device, e);
    } finally {
      pending.remove(dpid);
    }
  }

  private boolean isDoubtful(DeviceId device) {
    return onos.unknownFlows().get() != UnknownFlows.DELETED_BY_ONOS
        && onos.mastership().isLocalMaster(device)
        && onos.flowStore().getFlowRuleCount(device) > 0;
  }

  /** ONOS can lose a request that meets the start of its term, and then waits for half a minute. */
  private boolean purge(DeviceId device) {
    return CompletableFuture.supplyAsync(
            () -> onos.flowStore().purgeFlowRules(device, onos.app()), threads)
        .completeOnTimeout(false, ATTEMPT.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }
}
