package org.sidestep.engine.control.observe;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.discovery.Discovery;
import org.sidestep.engine.discovery.Loops;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;

/**
 * Sends the probes that discovery asks for, and tells it the results. Clears up once it has shut or
 * reopened a port in a loop: the dataplane and the bridges at those ports have learned hosts in
 * wrong places.
 */
final class DiscoveryGuard {
  /** Time for frames that are under way to arrive, and again for the dataplane to forget. */
  private static final Duration PAUSE = Duration.ofMillis(300);

  /** Bounds the burst of frames by one port. */
  private static final int MAX_ANNOUNCED = 1024;

  private final LoopContext loop;
  private final Echoes echoes;
  private final LoopProber prober;
  private final SilenceProber silences;
  private long change;
  private Optional<Duration> nextStep = Optional.empty();
  private boolean forgotten;

  DiscoveryGuard(LoopContext loop) {
    this.loop = loop;
    echoes = new Echoes(loop);
    prober = new LoopProber(loop, echoes);
    silences = new SilenceProber(loop, echoes);
  }

  /** Takes what has been heard, and probes. Returns whether discovery has news. */
  boolean probe(Discovery discovery, List<PacketIn> heard, Set<Dpid> connected) {
    echoes.tick(heard, discovery.silences().lowestPorts());
    Loops loops = discovery.loops();
    boolean news = loops.hear(prober.tick(heard, loops.candidates(), connected));
    return silences.tick(heard, discovery.silences()) || news;
  }

  /** {@code installed} says whether the switches' rules are those for this fabric. */
  void clearUp(Loops loops, Fabric fabric, BooleanSupplier installed) {
    if (loops.doubted().isEmpty() || change != loops.changes()) {
      change = loops.changes();
      nextStep = Optional.empty();
      forgotten = false;
    } else if (nextStep.isEmpty()) {
      nextStep = installed.getAsBoolean() ? Optional.of(loop.now().plus(PAUSE)) : Optional.empty();
    } else if (loop.now().compareTo(nextStep.get()) >= 0 && forgotten) {
      loops.endDoubt();
    } else if (loop.now().compareTo(nextStep.get()) >= 0) {
      loop.dataplane().forgetHosts(loops.doubted());
      loops.doubted().stream()
          .filter(fabric.edgePorts()::contains)
          .forEach(port -> announceHosts(fabric, port));
      forgotten = true;
      nextStep = Optional.of(loop.now().plus(PAUSE));
    }
  }

  /** A bridge that has learned a host by the port that is now shut would go on sending there. */
  private void announceHosts(Fabric fabric, SwitchPort open) {
    fabric.hosts().stream().limit(MAX_ANNOUNCED).forEach(host -> prober.announce(open, host.mac()));
  }
}
