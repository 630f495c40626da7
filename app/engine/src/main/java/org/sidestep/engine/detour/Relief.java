package org.sidestep.engine.detour;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.detour.Split.Piece;
import org.sidestep.engine.model.SwitchPort;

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

  private final Split split;
  private Optional<Duration> calmSince = Optional.empty();
  private double calmPeak;
  private Duration barredUntil = Duration.ZERO;
  private int recalls;
  private int fruitlessCuts;
  private String reason = "";
  private boolean stuck;
  private boolean over;

  Relief(SwitchPort port) {
    split = new Split(port);
  }

  Split split() {
    return split;
  }

  String reason() {
    return reason;
  }

  boolean isOver() {
    return over;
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
    Optional<List<Piece>> detoured = split.pieces(measurements, true);
    Optional<String> move = detoured.flatMap(decision::recall);
    if (move.isPresent()) {
      barredUntil =
          now.plus(settings.holdDown().multipliedBy(1L << Math.min(recalls++, MAX_DOUBLINGS)));
    } else if (load >= settings.overload() && now.compareTo(barredUntil) >= 0) {
      move = relieve(decision, split.pieces(measurements, false));
    } else if (calmSince.isPresent()
        && now.compareTo(calmSince.get().plus(settings.holdDown())) >= 0) {
      over = split.detouredSlices() == 0;
      move =
          over
              ? Optional.of("the overload is over")
              : detoured.flatMap(pieces -> decision.restore(pieces, calmPeak));
      calmSince = Optional.empty();
    }
    Optional<String> news = move.map(what -> "offered " + Reasons.percent(load) + ": " + what);
    reason = news.orElse(reason);
    return news;
  }

  private Optional<String> relieve(Decision decision, Optional<List<Piece>> kept) {
    Optional<String> move = kept.flatMap(decision::shed);
    if (move.isPresent()) {
      fruitlessCuts = 0;
      return move;
    }
    Optional<String> sliced = decision.slice();
    if (kept.isEmpty() || sliced.isPresent()) {
      move = decision.guess().or(() -> sliced);
    } else if (fruitlessCuts < MAX_FRUITLESS_CUTS) {
      move = decision.cut(kept.get());
      fruitlessCuts += move.isPresent() ? 1 : 0;
    }
    if (move.isPresent() || kept.isEmpty() || stuck) {
      return move;
    }
    stuck = true;
    return Optional.of(STUCK);
  }
}
