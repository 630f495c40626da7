package org.sidestep.engine.whatif;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Protection;

/** What to find out about a network and its traffic. */
@AutoValue
public abstract class Question {
  /** The least peak utilisation that any routing could reach, if that can be found. */
  public interface Bound {
    OptionalDouble peak(Demands demands, Failure failure);
  }

  /** The failures to examine in full. If there are none, a whole set is swept. */
  public abstract ImmutableList<Failure> failures();

  /** The set to sweep, if not the one that the tables protect against. */
  public abstract Optional<Protection> sweep();

  /** A factor on the demands. LSPs are held to their rates, so they do not grow. */
  public abstract double growth();

  /** What no link may exceed in any state, with 1 for full. */
  public abstract Optional<Double> maxUtilization();

  /** What the controller does about a failure. Without it, the switches cope alone. */
  public abstract Optional<Replanning> replanning();

  /** Asked for the normal state, for each named failure, and for the worst of a sweep. */
  public abstract Optional<Bound> bound();

  public static Builder builder() {
    return new AutoValue_Question.Builder().failures(List.of()).growth(1);
  }

  public abstract Builder toBuilder();

  /** A link above this utilisation is listed as overloaded. */
  public final double overload() {
    return Math.min(1, maxUtilization().orElse(1.0));
  }

  /** Builds a {@link Question}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder failures(List<Failure> failures);

    public abstract Builder sweep(Protection set);

    public abstract Builder growth(double factor);

    public abstract Builder maxUtilization(Double utilization);

    public abstract Builder replanning(Replanning replanning);

    public abstract Builder bound(Bound bound);

    abstract Question autoBuild();

    /** Refuses a number that is out of range, and named failures beside a set to sweep. */
    public final Question build() {
      Question question = autoBuild();
      checkPositive("the growth factor", question.growth());
      question.maxUtilization().ifPresent(limit -> checkPositive("the utilisation limit", limit));
      if (question.sweep().isPresent() && !question.failures().isEmpty()) {
        throw new InvalidInputException("either name failures or give a set to sweep, not both");
      }
      return question;
    }

    private static void checkPositive(String what, double value) {
      if (!(value > 0 && value <= 1e6)) {
        throw new InvalidInputException(what + " must be above 0 and at most 1e6, not " + value);
      }
    }
  }
}
