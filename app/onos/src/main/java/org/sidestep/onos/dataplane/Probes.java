package org.sidestep.onos.dataplane;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Multimap;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.openflow.SizeProbes;

/** The probes of links' MTUs that this node listens for. Safe for any thread. */
final class Probes {
  /** By the port that each is to arrive at. */
  private final Multimap<SwitchPort, SizeProbes> open = ArrayListMultimap.create();

  /** Silence is an answer only if the last frame was sent, and could have been heard. */
  CompletableFuture<Boolean> start(
      Master sender, Connection listener, SwitchPort from, SwitchPort to, int payloadBytes) {
    AtomicReference<CompletableFuture<Void>> sent = new AtomicReference<>();
    SizeProbes probe = new SizeProbes((port, frame) -> sent.set(sender.emit(port, frame)));
    add(to, probe);
    return probe
        .start(from, to, payloadBytes)
        .whenComplete((heard, failure) -> remove(to, probe))
        .thenCompose(
            heard ->
                heard
                    ? CompletableFuture.completedFuture(true)
                    : requireNonNull(sent.get())
                        .thenRun(listener::requireOpen)
                        .thenApply(done -> false));
  }

  void receive(SwitchPort at, byte[] frame) {
    awaitedAt(at).forEach(probe -> probe.receive(at, frame));
  }

  void tick(Duration elapsed) {
    all().forEach(probe -> probe.tick(elapsed));
  }

  private synchronized void add(SwitchPort to, SizeProbes probe) {
    open.put(to, probe);
  }

  private synchronized void remove(SwitchPort to, SizeProbes probe) {
    open.remove(to, probe);
  }

  private synchronized List<SizeProbes> awaitedAt(SwitchPort port) {
    return List.copyOf(open.get(port));
  }

  private synchronized List<SizeProbes> all() {
    return List.copyOf(open.values());
  }
}
