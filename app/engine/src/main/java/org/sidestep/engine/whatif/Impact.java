package org.sidestep.engine.whatif;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;

/** The network in one state: the normal one, or under one failure. Rates are in bit/s. */
@AutoValue
public abstract class Impact {
  /** How many overloaded arcs and lost demands are listed for each failure of a sweep. */
  public static final int LISTED = 10;

  public abstract Failure failure();

  /** The fullest arc; empty if none of known capacity carries anything. */
  public abstract Optional<Load> peak();

  /** The highest load on any arc, whatever its capacity. */
  public abstract double peakLoad();

  public abstract int overloadedCount();

  /** The fullest first. */
  public abstract ImmutableList<Load> overloaded();

  public abstract int lostCount();

  public abstract double lostRate();

  /** How many of the lost demands have no path left. */
  public abstract int cutOffCount();

  /** The largest first. */
  public abstract ImmutableList<Loss> losses();

  public abstract ImmutableList<String> lostLsps();

  /** The LSPs that are on their backup path. */
  public abstract ImmutableList<String> movedLsps();

  /** How many demands arrive by another path than in the normal state. */
  public abstract int rerouted();

  /** Among those, the highest cost of the new path over that of the old; 1 if there are none. */
  public abstract double maxStretch();

  /** Their mean, weighted by rate. */
  public abstract double meanStretch();

  /** By arc. Empty for the failures of a sweep. */
  public abstract ImmutableList<Load> loads();

  /** Empty if all the load is on links of unknown capacity. */
  public final Optional<Double> peakUtilization() {
    return peakLoad() == 0 ? Optional.of(0.0) : peak().flatMap(Load::utilization);
  }

  static Builder builder() {
    return new AutoValue_Impact.Builder();
  }

  /** What is offered to one direction of a link. */
  @AutoValue
  public abstract static class Load {
    public abstract int arc();

    public abstract double rate();

    /** With 1 for full; empty if the capacity is unknown. */
    public abstract Optional<Double> utilization();

    static Load of(Network network, int arc, double rate) {
      return new AutoValue_Impact_Load(
          arc,
          rate,
          Optional.of(network.capacity(arc)).filter(Double::isFinite).map(full -> rate / full));
    }
  }

  /** A demand that does not arrive. */
  @AutoValue
  public abstract static class Loss {
    public abstract Demand demand();

    /** Whether no path is left. If one is, the tables miss it. */
    public abstract boolean cutOff();

    static Loss of(Demand demand, boolean cutOff) {
      return new AutoValue_Impact_Loss(demand, cutOff);
    }
  }

  @AutoValue.Builder
  abstract static class Builder {
    abstract Builder failure(Failure failure);

    abstract Builder peak(Optional<Load> load);

    abstract Builder peakLoad(double rate);

    abstract Builder overloadedCount(int count);

    abstract Builder overloaded(List<Load> loads);

    abstract Builder lostCount(int count);

    abstract Builder lostRate(double rate);

    abstract Builder cutOffCount(int count);

    abstract Builder losses(List<Loss> losses);

    abstract Builder lostLsps(List<String> names);

    abstract Builder movedLsps(List<String> names);

    abstract Builder rerouted(int count);

    abstract Builder maxStretch(double ratio);

    abstract Builder meanStretch(double ratio);

    abstract Builder loads(List<Load> loads);

    abstract Impact build();
  }
}
