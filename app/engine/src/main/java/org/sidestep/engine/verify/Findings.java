package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableMap.toImmutableMap;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Protection;

/** What a part of a verification has found so far. For one thread at a time. */
final class Findings {
  private final int traceBudget;
  private final long[] outcomes = new long[Outcome.values().length];
  private final List<Trace> violations = new ArrayList<>();
  private final Map<Long, Loss> losses = new HashMap<>();
  private long pairs;
  private int mostClasses = 1;
  private long violationCount;
  private long unfinished;
  private @Nullable String firstUnfinished;

  /** Keeps the traces of so many violations. */
  Findings(int traceBudget) {
    this.traceBudget = traceBudget;
  }

  int tracesLeft() {
    return traceBudget - violations.size();
  }

  long violationCount() {
    return violationCount;
  }

  void count(Outcome outcome, long cases) {
    outcomes[index(outcome)] += cases;
  }

  void countPair(int classes) {
    pairs++;
    mostClasses = Math.max(mostClasses, classes);
  }

  void addViolation(Supplier<Trace> trace) {
    violationCount++;
    if (tracesLeft() > 0) {
      violations.add(trace.get());
    }
  }

  /** Notes a packet that these two failures lose together, with a means to trace it later. */
  void addDoubleFailure(int one, int other, Function<Failure, Trace> example) {
    int first = Math.min(one, other);
    int second = Math.max(one, other);
    losses.computeIfAbsent(
            (long) first << Integer.SIZE | second, key -> new Loss(first, second, example))
        .cases++;
  }

  /** Notes that not every class of this traffic was tried. */
  void addUnfinished(String traffic) {
    if (unfinished++ == 0) {
      firstUnfinished = traffic;
    }
  }

  void include(Findings part) {
    Arrays.setAll(outcomes, i -> outcomes[i] + part.outcomes[i]);
    pairs += part.pairs;
    mostClasses = Math.max(mostClasses, part.mostClasses);
    violationCount += part.violationCount;
    part.violations.stream().limit(tracesLeft()).forEach(violations::add);
    part.losses.forEach((key, loss) -> losses.merge(key, loss, Loss::plus));
    firstUnfinished = unfinished == 0 ? part.firstUnfinished : firstUnfinished;
    unfinished += part.unfinished;
  }

  Verification result(Protection protection, int failures, FailureSet set) {
    return Verification.of(
        protection,
        failures,
        pairs,
        mostClasses,
        Maps.toMap(List.of(Outcome.values()), outcome -> outcomes[index(outcome)]),
        violationCount,
        ImmutableList.copyOf(violations),
        doubleFailures(set),
        unfinished == 0
            ? ImmutableList.of()
            : ImmutableList.of(
                "the rules tell apart too many classes of packet to try them all, "
                    + firstUnfinished
                    + (unfinished == 1 ? "" : " and in " + (unfinished - 1) + " more places")));
  }

  private DoubleFailures doubleFailures(FailureSet set) {
    List<Loss> worstFirst = new ArrayList<>(losses.values());
    worstFirst.sort(
        Comparator.<Loss>comparingLong(loss -> -loss.cases)
            .thenComparingInt(loss -> loss.first)
            .thenComparingInt(loss -> loss.second));
    return DoubleFailures.of(
        worstFirst.stream()
            .collect(
                toImmutableMap(
                    loss ->
                        ImmutableList.of(set.get(loss.first).name(), set.get(loss.second).name()),
                    loss -> loss.cases,
                    Long::sum)),
        worstFirst.stream()
            .findFirst()
            .map(loss -> loss.example.apply(set.all(new int[] {loss.first, loss.second}))));
  }

  @SuppressWarnings("EnumOrdinal") // Only counters that never leave this class rest on it.
  private static int index(Outcome outcome) {
    return outcome.ordinal();
  }

  /** What one pair of failures loses. */
  private static final class Loss {
    private final int first;
    private final int second;
    private final Function<Failure, Trace> example;
    private long cases;

    Loss(int first, int second, Function<Failure, Trace> example) {
      this.first = first;
      this.second = second;
      this.example = example;
    }

    Loss plus(Loss other) {
      cases += other.cases;
      return this;
    }
  }
}
