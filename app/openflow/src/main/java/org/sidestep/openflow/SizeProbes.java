package org.sidestep.openflow;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.primitives.Bytes;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.sidestep.engine.model.SwitchPort;

/**
 * Finds out whether a link carries frames of some size, by sending padded LLDP frames over it. Each
 * holds a random token, and nothing that link discovery would believe. Safe for any thread.
 */
public final class SizeProbes {
  private static final Duration PATIENCE = Duration.ofSeconds(1);
  private static final int TOKEN_LENGTH = UUID.randomUUID().toString().length();

  private final BiConsumer<SwitchPort, byte[]> emitter;
  private final Map<String, Probe> open = new ConcurrentHashMap<>();

  /** The emitter sends a frame by a port, and throws if the switch is gone. */
  public SizeProbes(BiConsumer<SwitchPort, byte[]> emitter) {
    this.emitter = emitter;
  }

  /** Answers as {@link org.sidestep.engine.control.Dataplane#carries} does. */
  public CompletableFuture<Boolean> start(SwitchPort from, SwitchPort to, int payloadBytes) {
    String token = UUID.randomUUID().toString();
    byte[] frame = Lldp.frame(from, Optional.empty(), token);
    Probe probe = new Probe(from, to, Bytes.ensureCapacity(frame, Lldp.HEADER + payloadBytes, 0));
    open.put(token, probe);
    probe.send();
    return probe.result.whenComplete((carried, failure) -> open.remove(token));
  }

  /** Takes a frame that a switch has passed to the controller. */
  public void receive(SwitchPort at, byte[] frame) {
    if (!open.isEmpty() && frame.length >= Lldp.DESCRIPTION_AT + TOKEN_LENGTH) {
      Probe probe = open.get(new String(frame, Lldp.DESCRIPTION_AT, TOKEN_LENGTH, US_ASCII));
      if (probe != null && probe.to.equals(at) && frame.length >= probe.frame.length) {
        probe.result.complete(true);
      }
    }
  }

  /** Lets time pass, on one thread, and sends each unanswered probe again. */
  public void tick(Duration elapsed) {
    for (Probe probe : open.values()) {
      probe.age = probe.age.plus(elapsed);
      if (probe.age.compareTo(PATIENCE) > 0) {
        probe.result.complete(false);
      } else {
        probe.send();
      }
    }
  }

  private final class Probe {
    private final SwitchPort from;
    private final SwitchPort to;
    private final byte[] frame;
    private final CompletableFuture<Boolean> result = new CompletableFuture<>();
    private Duration age = Duration.ZERO;

    Probe(SwitchPort from, SwitchPort to, byte[] frame) {
      this.from = from;
      this.to = to;
      this.frame = frame;
    }

    void send() {
      try {
        emitter.accept(from, frame);
      } catch (RuntimeException e) {
        result.completeExceptionally(e);
      }
    }
  }
}
