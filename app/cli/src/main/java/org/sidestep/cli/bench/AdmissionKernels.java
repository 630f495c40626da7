package org.sidestep.cli.bench;

import static com.google.common.base.Preconditions.checkState;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.sidestep.engine.ftlbr.Admission;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.ftlbr.DelayBound;
import org.sidestep.engine.ftlbr.Placement;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.ftlbr.Request;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Network;

/**
 * What JMH times of admission, on one thread. Each call decides requests between random nodes until
 * one is admitted, reserves it, and releases the oldest, so the number held stays the same.
 */
@State(Scope.Benchmark)
public class AdmissionKernels {
  /** How many LSPs are held; after a {@code /}, they all have a delay bound. */
  @Param("10000")
  public String source = "";

  private static final int NODES = 40;
  private static final int LINKS = 65;
  private static final int MOST_REFUSALS = 10_000;
  private static final long RATE = 100_000;

  /** Links grow with the LSPs, so that they are about as full in every run. */
  private static final double CAPACITY_PER_LSP = 0.15 * RATE;

  private final Random random = new Random(1);
  private final Deque<Map.Entry<Request, Placement>> held = new ArrayDeque<>();
  private Admission admission =
      new Admission(Network.builder().build(), AdmissionSettings.builder().build());
  private Optional<DelayBound> bound = Optional.empty();

  static String source(int lsps, boolean bounded) {
    return lsps + (bounded ? "/delay" : "");
  }

  @Setup
  public void prepare() {
    int count = Integer.parseInt(source.replaceFirst("/.*", ""));
    bound = Optional.of(DelayBound.of(1, 5000, 12_000)).filter(any -> source.contains("/"));
    Network shape = Kernels.load(Kernels.generated(NODES, LINKS));
    Network.Builder network = Network.builder();
    shape.nodes().forEach(network::add);
    Direction size =
        Direction.of(1, Optional.of(Bandwidth.ofBitsPerSecond(count * CAPACITY_PER_LSP)));
    shape.links().forEach(link -> network.add(link.toBuilder().both(size).build()));
    admission = new Admission(network.build(), AdmissionSettings.builder().build());
    while (held.size() < count) {
      admitOne();
    }
  }

  @Benchmark
  public void replaceOldest() {
    admitOne();
    Map.Entry<Request, Placement> oldest = held.removeFirst();
    admission.release(oldest.getKey(), oldest.getValue());
  }

  private void admitOne() {
    for (int refusals = 0; !admit(); refusals++) {
      checkState(refusals < MOST_REFUSALS, "the network is full");
    }
  }

  private boolean admit() {
    int from = random.nextInt(NODES);
    Request request =
        Request.of(
            from,
            (from + 1 + random.nextInt(NODES - 1)) % NODES,
            RATE,
            bound,
            ProtectionLevel.NODE);
    return admission
        .decide(request)
        .filter(
            placement ->
                admission.reserve(request, placement) && held.add(Map.entry(request, placement)))
        .isPresent();
  }
}
