package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPortStatsReply;
import org.projectfloodlight.openflow.protocol.OFQueueStatsEntry;
import org.projectfloodlight.openflow.protocol.OFQueueStatsReply;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.openflow.Counters;
import org.sidestep.openflow.SwitchException;

/** Asks one switch for its port and queue counters, which ONOS reads too seldom or not at all. */
final class PortCounterReader {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  /** A switch that had no queue is asked for queues again only after this many reads. */
  private static final int SKIPPED_WITHOUT_QUEUES = 7;

  private final AtomicInteger readsToSkip = new AtomicInteger();
  private final Exchanges exchanges;
  private final OFFactory factory;
  private final Counters counters = new Counters();

  /** Cleared by the first refusal. */
  private volatile boolean countsQueues;

  PortCounterReader(Exchanges exchanges, OFFactory factory, boolean countsQueues) {
    this.exchanges = exchanges;
    this.factory = factory;
    this.countsQueues = countsQueues;
  }

  CompletableFuture<PortCounters> read() {
    CompletableFuture<List<OFMessage>> ports = ask(Counters.portRequest(factory));
    CompletableFuture<List<OFMessage>> queues =
        countsQueues && readsToSkip.getAndUpdate(left -> Math.max(0, left - 1)) == 0
            ? askForQueues()
            : CompletableFuture.completedFuture(List.of());
    return ports.thenCombine(queues, this::join);
  }

  private CompletableFuture<List<OFMessage>> askForQueues() {
    return ask(Counters.queueRequest(factory))
        .thenApply(
            replies -> {
              readsToSkip.set(queues(replies).isEmpty() ? SKIPPED_WITHOUT_QUEUES : 0);
              return replies;
            });
  }

  private static List<OFQueueStatsEntry> queues(List<OFMessage> replies) {
    return Exchanges.entries(replies, OFQueueStatsReply.class, OFQueueStatsReply::getEntries);
  }

  private CompletableFuture<List<OFMessage>> ask(OFMessage request) {
    return exchanges.ask(request).orTimeout(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
  }

  private PortCounters join(List<OFMessage> ports, List<OFMessage> queues) {
    if (Exchanges.refusal(ports).isPresent()) {
      throw new SwitchException("the switch refused to count its ports");
    } else if (Exchanges.refusal(queues).isPresent()) {
      countsQueues = false;
    }
    return counters.ports(
        Exchanges.entries(ports, OFPortStatsReply.class, OFPortStatsReply::getEntries),
        queues(queues));
  }
}
