package org.sidestep.planner.sim;

import java.time.Duration;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.InvalidInputException;

/** When a flow's packets leave. It can serve any number of flows. */
public final class Source {
  private interface Pattern {
    DoubleSupplier gaps(double spacing, SplittableRandom random);
  }

  private final Bandwidth rate;
  private final Pattern pattern;

  private Source(Bandwidth rate, Pattern pattern) {
    this.rate = rate;
    this.pattern = pattern;
  }

  /** Evenly spaced packets. */
  public static Source constant(Bandwidth rate) {
    return new Source(rate, (spacing, random) -> () -> spacing);
  }

  /** Packets that are independent of each other. */
  public static Source poisson(Bandwidth mean) {
    return new Source(
        mean, (spacing, random) -> () -> -spacing * StrictMath.log(1 - random.nextDouble()));
  }

  /**
   * Bursts at a constant rate with silence between them, both of Pareto-distributed length.
   *
   * @param on the mean length of a burst
   * @param off the mean length of a silence
   * @param shape above 1; up to 2, the lengths have no finite variance
   */
  public static Source pareto(Bandwidth peak, Duration on, Duration off, double shape) {
    if (!(shape > 1) || Double.isInfinite(shape)) {
      throw new InvalidInputException(
          "a Pareto shape must be above 1, or bursts have no mean length, not " + shape);
    } else if (on.isNegative() || on.isZero() || off.isNegative() || off.isZero()) {
      throw new InvalidInputException("the mean on and off times must be positive");
    }
    return new Source(
        peak, (spacing, random) -> new OnOff(spacing, on.toNanos(), off.toNanos(), shape, random));
  }

  /** Nanoseconds between packets at the nominal rate. */
  double spacing(int packetBytes) {
    return packetBytes * 8e9 / rate.bitsPerSecond();
  }

  /** Nanoseconds from each packet to the next. */
  DoubleSupplier gaps(int packetBytes, SplittableRandom random) {
    return pattern.gaps(spacing(packetBytes), random);
  }

  /** A packet is due after each {@code spacing} of on time, so the mean rate is exact. */
  private static final class OnOff implements DoubleSupplier {
    private final double spacing;
    private final long on;
    private final long off;
    private final double shape;
    private final SplittableRandom random;
    private double burstLeft;

    OnOff(double spacing, long on, long off, double shape, SplittableRandom random) {
      this.spacing = spacing;
      this.on = on;
      this.off = off;
      this.shape = shape;
      this.random = random;
      burstLeft = random.nextDouble() * draw(on);
    }

    @Override
    public double getAsDouble() {
      double gap = spacing;
      for (burstLeft -= spacing; burstLeft < 0; burstLeft += draw(on)) {
        gap += draw(off);
      }
      return gap;
    }

    private double draw(long mean) {
      return mean * (shape - 1) / shape * StrictMath.pow(1 - random.nextDouble(), -1 / shape);
    }
  }
}
