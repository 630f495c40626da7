package org.sidestep.engine.verify;

import com.google.common.math.LongMath;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Predicate;
import org.sidestep.engine.model.Failure;

/**
 * Tries one packet under every combination of failures.
 *
 * <p>A failure cannot affect a packet that neither crosses its links nor meets a group that watches
 * one. So only the failures that a walk depends on are walked, and the others count with its
 * outcome.
 */
final class FailureSearch {
  private final Walker walker;
  private final Walker.Probe probe;
  private final FailureSet set;
  private final Findings findings;

  FailureSearch(Walker walker, Walker.Probe probe, FailureSet set, Findings findings) {
    this.walker = walker;
    this.probe = probe;
    this.set = set;
    this.findings = findings;
  }

  /** Counts and judges every case of up to so many failures. */
  void run(int failures) {
    if (failures != 1 || !exploreQuickly()) {
      explore(new int[0], new BitSet(), failures);
    }
  }

  /**
   * Judges a packet that an LSP takes: in the intact network, and under each single failure that
   * the LSP survives. Only violations are counted, as {@link LspVerifier} counts the LSPs' cases.
   */
  void runOnLsp(int failures, Predicate<Failure> survives) {
    if (!reportIfLost(Failure.none(), any -> true) && failures > 0) {
      walker.relevant(probe, set).stream().forEach(n -> reportIfLost(set.get(n), survives));
    }
  }

  private boolean reportIfLost(Failure failure, Predicate<Failure> survives) {
    Outcome outcome = walker.walk(probe, failure);
    boolean violated = outcome.isViolation(1) && survives.test(failure);
    if (violated) {
      findings.count(outcome, 1);
      report(failure);
    }
    return violated;
  }

  /**
   * Counts each case that is made of {@code failed} and up to {@code more} failures that are not
   * {@code decided}.
   */
  private void explore(int[] failed, BitSet decided, int more) {
    Failure failure = set.all(failed);
    Outcome outcome = walker.walk(probe, failure);
    int idle = set.size() - decided.cardinality();
    if (outcome.isViolation(failed.length)) {
      report(failure);
    } else if (outcome == Outcome.BLACK_HOLE) {
      findings.addDoubleFailure(failed[0], failed[1], walker.tracer(probe));
    } else if (more > 0) {
      BitSet relevant = walker.relevant(probe, set);
      relevant.andNot(decided);
      idle -= relevant.cardinality();
      BitSet settled = (BitSet) decided.clone();
      for (int next = relevant.nextSetBit(0); next >= 0; next = relevant.nextSetBit(next + 1)) {
        int[] extended = Arrays.copyOf(failed, failed.length + 1);
        extended[failed.length] = next;
        settled.set(next);
        explore(extended, settled, more - 1);
      }
    }
    for (int extra = 0; extra <= Math.min(more, idle); extra++) {
      findings.count(outcome, LongMath.binomial(idle, extra));
    }
  }

  /** Counts the cases of up to one failure, unless the packet needs a full exploration. */
  private boolean exploreQuickly() {
    BitSet violated = new BitSet(0);
    int[] others = {1 + set.size()};
    Outcome intact =
        walker.failEach(
            probe,
            set,
            (outcome, number) -> {
              others[0]--;
              findings.count(outcome, 1);
              if (outcome.isViolation(1)) {
                violated.set(number);
              }
            });
    if (intact == null) {
      return false;
    }
    findings.count(intact, others[0]);
    violated.stream().forEach(number -> report(set.get(number)));
    return true;
  }

  private void report(Failure failure) {
    findings.addViolation(() -> walker.trace(probe, failure));
  }
}
