package org.sidestep.engine.control.decide;

import com.google.auto.value.AutoValue;
import java.util.Optional;

/** The measured traffic of one direction of an LSP, in bit/s of frames without their labels. */
@AutoValue
public abstract class LspRates {
  /** The two ends are not counted at the same instants, so they may differ by this part. */
  private static final double TOLERANCE = 0.02;

  /** What its selector takes at the head, before the meter. */
  public abstract Optional<Double> offered();

  /** What arrives at its egress switch. */
  public abstract Optional<Double> carried();

  static LspRates of(Optional<Double> offered, Optional<Double> carried) {
    return new AutoValue_LspRates(offered, carried);
  }

  public static LspRates unknown() {
    return of(Optional.empty(), Optional.empty());
  }

  /** What the meter drops, and what is lost along the path. */
  public final Optional<Double> dropped() {
    return offered().flatMap(in -> carried().map(out -> in - out > TOLERANCE * in ? in - out : 0));
  }

  /** What it puts on its path. Without a meter that is all, even if a full link then drops some. */
  final Optional<Double> load(boolean metered) {
    return metered ? carried() : offered();
  }
}
