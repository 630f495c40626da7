package org.sidestep.engine.detour;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.detour.Split.Piece;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.NextHops;
import org.sidestep.engine.pipeline.Slice;

/**
 * The care of one direction of a link, from its overload until it has been calm for the hold-down.
 *
 * <p>It settles because flows leave above the overload threshold but return only below the target,
 * because a slice leaves only for a path that stays less loaded than the link, and because each
 * call-back doubles the wait before the next attempt.
 */
final class Relief {
  private static final int MAX_DOUBLINGS = 10;

  /** Enough to cut two slices down to the finest, and so to learn that they are single flows. */
  private static final int MAX_FRUITLESS_CUTS = 6;

  private static final String STUCK = "no flow would fare better on its backup path";

  /**
   * A backup path must be overloaded for this many rounds in a row, so that a burst is not enough.
   */
  private static final int STRAINED_ROUNDS = 3;

  /** For how many hold-downs a call-back, or an overload that is over, counts against the next. */
  private static final int MEMORY = 10;

  private static final int MAX_RELAPSES = 5;

  private final Split split;
  private final int relapses;
  private Optional<Duration> calmSince = Optional.empty();
  private double calmPeak;
  private @Nullable Duration overloadedSince;
  private Duration barredUntil = Duration.ZERO;
  private int recalls;
  private int fruitlessCuts;
  private String reason = "";
  private boolean stuck;
  private int strainedRounds;
  private Optional<Duration> forgetAt = Optional.empty();

  /** Each relapse doubles how long idle slices stay, so that bursts do not install them anew. */
  Relief(SwitchPort port, Optional<Relief> recent) {
    split = new Split(port);
    relapses = recent.map(last -> Math.min(MAX_RELAPSES, last.relapses + 1)).orElse(0);
  }

  /** Takes a pair's slices from an earlier controller. */
  void adopt(NextHops pair, Map<Slice, Boolean> slices) {
    split.adopt(pair, slices);
    reason = "found in the switch's rules";
  }

  Split split() {
    return split;
  }

  String reason() {
    return reason;
  }

  boolean isOver() {
    return forgetAt.isPresent();
  }

  boolean isForgotten(Duration now) {
    return forgetAt.filter(time -> now.compareTo(time) > 0).isPresent();
  }

  /** Makes at most one kind of move, and returns what it did and why, if that is news. */
  Optional<String> decide(
      Decision decision,
      double load,
      Measurements measurements,
      DetourSettings settings,
      Duration now) {
    // With nothing detoured, a link is calm as soon as it is not overloaded.
    if (load >= (split.detouredSlices() > 0 ? settings.target() : settings.overload())) {
      calmSince = Optional.empty();
    } else if (calmSince.isEmpty()) {
      calmSince = Optional.of(now);
      calmPeak = 0;
    }
    calmPeak = Math.max(calmPeak, load);
    if (load < settings.target()) {
      overloadedSince = null;
    } else if (overloadedSince == null) {
      overloadedSince = now;
    }
    Optional<List<Piece>> detoured = split.pieces(measurements, true);
    strainedRounds = decision.isBackupOverloaded() ? strainedRounds + 1 : 0;
    if (now.compareTo(barredUntil.plus(settings.holdDown().multipliedBy(MEMORY))) > 0) {
      recalls = 0;
    }
    Optional<String> move =
        strainedRounds < STRAINED_ROUNDS ? Optional.empty() : detoured.flatMap(decision::recall);
    if (move.isPresent()) {
      barredUntil =
          now.plus(settings.holdDown().multipliedBy(1L << Math.min(recalls++, MAX_DOUBLINGS)));
    } else if (load >= settings.overload() && now.compareTo(barredUntil) >= 0) {
      // Rates from before the overload would understate it, and too many flows would move.
      move =
          relieve(
              decision,
              split.pieces(measurements, false, now.minus(requireNonNull(overloadedSince))));
    } else if (calmSince.isPresent()
        && now.compareTo(calmSince.get().plus(settings.holdDown())) >= 0) {
      if (split.detouredSlices() > 0) {
        move = detoured.flatMap(pieces -> decision.restore(pieces, calmPeak));
        calmSince = Optional.empty();
      } else if (now.compareTo(
              calmSince.get().plus(settings.holdDown().multipliedBy(1L << relapses)))
          >= 0) {
        forgetAt = Optional.of(now.plus(settings.holdDown().multipliedBy(MEMORY)));
        move = Optional.of("the overload is over");
      }
    }
    Optional<String> news = move.map(what -> "offered " + Reasons.percent(load) + ": " + what);
    reason = news.orElse(reason);
    return news;
  }

  private Optional<String> relieve(Decision decision, Optional<List<Piece>> kept) {
    Optional<String> move = kept.flatMap(decision::shed);
    if (move.isPresent()) {
      fruitlessCuts = 0;
      stuck = false;
      return move;
    }
    Optional<String> sliced = decision.slice();
    if (kept.isEmpty() || sliced.isPresent()) {
      move = decision.guess().or(() -> sliced);
    } else if (fruitlessCuts < MAX_FRUITLESS_CUTS) {
      move = decision.cut(kept.get());
      fruitlessCuts += move.isPresent() ? 1 : 0;
    }
    if (move.isPresent() || (kept.isEmpty() && split.size() > 0) || stuck) {
      return move;
    }
    stuck = true;
    return Optional.of(STUCK);
  }
}
