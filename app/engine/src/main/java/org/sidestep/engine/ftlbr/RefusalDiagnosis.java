package org.sidestep.engine.ftlbr;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.sidestep.engine.ftlbr.Refusal.Obstacle;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Network;

/** Finds out why a request was refused, by asking for less until it would not be. */
final class RefusalDiagnosis {
  /** Delay bounds are suggested in steps of this many seconds, up to a day. */
  private static final double DELAY_STEP = 1e-4;

  private static final long DELAY_STEPS = 864_000_000;

  private final Admission admission;
  private final Network network;
  private final Request request;

  RefusalDiagnosis(Admission admission, Request request) {
    this.admission = admission;
    this.network = admission.network();
    this.request = request;
  }

  Refusal find() {
    Optional<Placement> anyhow =
        admission.place(request.justRate(0).accepting(ProtectionLevel.NONE));
    if (anyhow.isEmpty()) {
      return Refusal.of(
          Obstacle.NO_PATH,
          "no path leads "
              + ends()
              + (admission
                      .placeAnyhow(request.justRate(0).accepting(ProtectionLevel.NONE))
                      .isPresent()
                  ? " but over what is drained or flapping"
                  : ""),
          Optional.empty(),
          0,
          Optional.empty());
    }
    if (!admission.risks().protectionLevel(anyhow.get()).isAtLeast(request.least())) {
      return notDisjoint(anyhow.get());
    }
    if (admission.place(request.justRate(request.rate())).isEmpty()) {
      return tooFast(anyhow.get());
    }
    Optional<Placement> uneven = admission.place(request);
    if (uneven.isEmpty()) {
      return tooSlow(request.delay().orElseThrow());
    }
    long fits = mostThatFits();
    return Refusal.of(
        Obstacle.BALANCE,
        String.format(
            Locale.ROOT,
            "it would raise the imbalance B(G) to %.3g, above alpha = %.3g; %s",
            admission.imbalanceWith(uneven.get()),
            admission.alpha(),
            fitting(fits)),
        Optional.empty(),
        fits,
        Optional.empty());
  }

  private Refusal notDisjoint(Placement best) {
    int element = admission.risks().exposed(best).nextSetBit(0);
    return Refusal.of(
        Obstacle.NO_DISJOINT_PATHS,
        "no disjoint backup exists "
            + ends()
            + ", as both paths need "
            + admission.risks().name(element)
            + "; accept that with protection '"
            + admission.risks().protectionLevel(best)
            + "'",
        Optional.of(element)
            .filter(link -> link < network.linkCount())
            .map(link -> network.links().get(link).id()),
        0,
        Optional.empty());
  }

  /** The obstacle is the tightest arc of the widest placement that there is. */
  private Refusal tooFast(Placement anyhow) {
    long widest = last(request.rate(), rate -> admission.place(request.justRate(rate)).isPresent());
    Placement placement =
        widest == 0 ? anyhow : admission.place(request.justRate(widest)).orElseThrow();
    Ledger ledger = admission.ledger();
    int[] elements = ledger.activators(admission.risks().of(placement.primary().arcs()));
    Map<Integer, Long> room = new LinkedHashMap<>();
    IntStream.of(placement.primary().arcs()).forEach(arc -> room.put(arc, ledger.residual(arc)));
    int onPrimary = room.size();
    placement
        .backup()
        .filter(backup -> request.least() != ProtectionLevel.NONE)
        .ifPresent(
            backup ->
                IntStream.of(backup.arcs())
                    .forEach(
                        arc ->
                            room.putIfAbsent(
                                arc, ledger.residual(arc) + ledger.shareable(arc, elements))));
    Map.Entry<Integer, Long> tightest =
        Collections.min(room.entrySet(), Map.Entry.comparingByValue());
    int arc = tightest.getKey();
    String link = network.links().get(Network.linkOf(arc)).id();
    long fits = request.delay().isEmpty() ? widest : mostThatFits();
    return Refusal.of(
        Obstacle.BANDWIDTH,
        String.format(
            "link %s from %s has %s free for the %s, not %s; %s",
            link,
            node(network.tail(arc)),
            rate(tightest.getValue()),
            List.copyOf(room.keySet()).indexOf(arc) < onPrimary ? "primary" : "backup",
            rate(request.rate()),
            fitting(fits)),
        Optional.of(link),
        fits,
        Optional.empty());
  }

  private Refusal tooSlow(DelayBound bound) {
    long steps =
        1
            + last(
                DELAY_STEPS,
                step ->
                    admission
                        .decide(
                            request.asking(
                                request.rate(),
                                Optional.of(bound.within((double) step * DELAY_STEP))))
                        .isEmpty());
    Optional<Duration> least =
        Optional.of(steps)
            .filter(step -> step < DELAY_STEPS)
            .map(step -> Durations.ofSeconds((double) step * DELAY_STEP));
    return Refusal.of(
        Obstacle.DELAY,
        "no candidate paths "
            + ends()
            + " meet the delay bound of "
            + Durations.format(Durations.ofSeconds(bound.seconds()))
            + "; "
            + least
                .map(time -> Durations.format(time) + " would be met")
                .orElse("none of them has room for the rate"),
        Optional.empty(),
        mostThatFits(),
        least);
  }

  private long mostThatFits() {
    return last(
        request.rate(),
        rate -> admission.decide(request.asking(rate, request.delay())).isPresent());
  }

  /** The greatest number below {@code limit} that passes, or zero. */
  private static long last(long limit, LongPredicate passes) {
    long low = 0;
    long high = limit;
    while (high - low > 1) {
      long middle = low + (high - low) / 2;
      if (passes.test(middle)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static String fitting(long rate) {
    return rate == 0 ? "nothing more fits" : rate(rate) + " would fit";
  }

  /** Rounded down, so that what is said to fit does. */
  private static String rate(long rate) {
    return rate == 0
        ? "nothing"
        : Bandwidth.ofBitsPerSecond(
                new BigDecimal(rate, new MathContext(4, RoundingMode.DOWN)).doubleValue())
            .toString();
  }

  private String ends() {
    return "from " + node(request.source()) + " to " + node(request.target());
  }

  private String node(int node) {
    return network.nodes().get(node).id();
  }
}
