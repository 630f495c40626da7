package org.sidestep.planner.sim;

import com.google.auto.value.AutoValue;
import org.sidestep.engine.model.InvalidInputException;

/** The size of every output queue and the papers' two thresholds on it, all in packets. */
@AutoValue
public abstract class Thresholds {
  private static final int MAX_QUEUE = 100_000;

  public abstract int queue();

  /** The length from which a queue counts as congested. */
  public abstract int t1();

  /** The length from which a queue refuses packets that congestion has detoured. */
  public abstract int t2();

  /** Refuses all but {@code 1 <= t2 <= t1 <= queue}. */
  public static Thresholds of(int queue, int t1, int t2) {
    if (queue < 1 || queue > MAX_QUEUE) {
      throw new InvalidInputException(
          "a queue must hold from 1 to " + MAX_QUEUE + " packets, not " + queue);
    } else if (t1 < 1) {
      throw new InvalidInputException(
          "T1 must be at least 1 packet, not " + t1 + ": even an empty queue would be congested");
    } else if (t1 > queue) {
      throw new InvalidInputException(
          "T1 (" + t1 + " packets) is above the queue's size (" + queue + "), so it is never met");
    } else if (t2 < 1) {
      throw new InvalidInputException(
          "T2 must be at least 1 packet, not " + t2 + ": every detoured packet would be dropped");
    } else if (t2 > t1) {
      throw new InvalidInputException(
          String.format(
              "T2 (%s packets) is above T1 (%s), so detoured packets would push out normal ones",
              t2, t1));
    }
    return new AutoValue_Thresholds(queue, t1, t2);
  }

  /** The papers' values: 50 packets, T1 at 100% of them and T2 at 10%. */
  public static Thresholds standard() {
    return of(50, 50, 5);
  }
}
