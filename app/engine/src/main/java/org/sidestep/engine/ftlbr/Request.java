package org.sidestep.engine.ftlbr;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.auto.value.AutoValue;
import java.util.Optional;

/** What is asked for between two nodes, in one direction. */
@AutoValue
public abstract class Request {
  public abstract int source();

  public abstract int target();

  /** In bit/s. Zero reserves nothing, and takes the cheapest paths. */
  public abstract long rate();

  public abstract Optional<DelayBound> delay();

  /** The least protection that is accepted. The most that can be had is always taken. */
  public abstract Cover least();

  /** Whether its primary may take what is avoided. */
  abstract boolean lastResort();

  public static Request of(
      int source, int target, long rate, Optional<DelayBound> delay, Cover least) {
    checkArgument(
        source != target && rate >= 0 && (rate > 0 || delay.isEmpty()), "no such request");
    return new AutoValue_Request(source, target, rate, delay, least, false);
  }

  public final Request accepting(Cover cover) {
    return new AutoValue_Request(source(), target(), rate(), delay(), cover, lastResort());
  }

  /** The same ends and protection, at another rate and with no delay bound. */
  public final Request justRate(long rate) {
    return of(source(), target(), rate, Optional.empty(), least());
  }

  final Request asLastResort() {
    return new AutoValue_Request(source(), target(), rate(), delay(), least(), true);
  }
}
