package org.sidestep.onos.dataplane;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.openflow.SizeProbes;

/** The probes of links' MTUs that this node listens for. Safe for any thread. */
final class Probes {
  private final Set<SizeProbes> open = ConcurrentHashMap.newKeySet();

  /** Silence is an answer only if the last frame was sent, and could have been heard. */
  CompletableFuture<Boolean> start(
      Master sender, Connection listener, SwitchPort from, SwitchPort to, int payloadBytes) {
    AtomicReference<CompletableFuture<Void>> sent = new AtomicReference<>();
    SizeProbes probe = new SizeProbes((port, frame) -> sent.set(sender.emit(port, frame)));
    open.add(probe);
    return probe
        .start(from, to, payloadBytes)
        .whenComplete((heard, failure) -> open.remove(probe))
        .thenCompose(
            heard ->
                heard
                    ? CompletableFuture.completedFuture(true)
                    : requireNonNull(sent.get())
                        .thenRun(listener::requireOpen)
                        .thenApply(done -> false));
  }

  void receive(SwitchPort at, byte[] frame) {
    open.forEach(probe -> probe.receive(at, frame));
  }

  void tick(Duration elapsed) {
    open.forEach(probe -> probe.tick(elapsed));
  }
}
