package org.sidestep.engine.ftlbr;

import com.google.auto.value.AutoValue;
import java.util.List;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.InvalidInputException;

/** The operator's choices for admission. */
@AutoValue
public abstract class AdmissionSettings {
  private static final int MAX_CANDIDATES = 32;

  public abstract Policy policy();

  /** The paper's k1: how many primaries are tried under a delay bound. */
  public abstract int primaries();

  /** The paper's k2: how many backups are tried for each. */
  public abstract int backups();

  /** FTLBR refuses a request with a delay bound that would take B(G) above this. */
  public abstract double alpha();

  /** Whether backups share bandwidth. Only experiments turn it off. */
  public abstract boolean sharing();

  /** The traffic that is expected to ask for admission. */
  public abstract Demands profile();

  /** Starts from the defaults. */
  public static Builder builder() {
    return new AutoValue_AdmissionSettings.Builder()
        .policy(Policy.FTLBR)
        .primaries(5)
        .backups(3)
        .alpha(Double.POSITIVE_INFINITY)
        .sharing(true)
        .profile(Demands.none());
  }

  public abstract Builder toBuilder();

  /** Builds {@link AdmissionSettings}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder policy(Policy policy);

    public abstract Builder primaries(int count);

    public abstract Builder backups(int count);

    public abstract Builder alpha(double threshold);

    public abstract Builder sharing(boolean shared);

    public abstract Builder profile(Demands demands);

    abstract AdmissionSettings autoBuild();

    /** Throws {@link InvalidInputException} for a setting that makes no sense. */
    public final AdmissionSettings build() {
      AdmissionSettings settings = autoBuild();
      for (int count : List.of(settings.primaries(), settings.backups())) {
        if (count < 1 || count > MAX_CANDIDATES) {
          throw new InvalidInputException(
              "the number of candidate paths must be from 1 to "
                  + MAX_CANDIDATES
                  + ", not "
                  + count);
        }
      }
      if (!(settings.alpha() > 0)) {
        throw new InvalidInputException("alpha must be positive, not " + settings.alpha());
      }
      return settings;
    }
  }
}
