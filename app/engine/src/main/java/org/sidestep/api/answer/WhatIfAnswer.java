package org.sidestep.api.answer;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static org.sidestep.api.answer.AnswerParts.linkId;
import static org.sidestep.api.answer.AnswerParts.list;
import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.whatif.Impact;
import org.sidestep.engine.whatif.Question;
import org.sidestep.engine.whatif.WhatIf;

/** The loads and losses that failures would cause. */
@AutoValue
public abstract class WhatIfAnswer implements Answer {
  /** Whether the peak is within the limit; empty if that cannot be told. */
  public abstract Optional<Boolean> ok();

  public abstract String moment();

  public abstract String protect();

  public abstract Optional<String> sweep();

  public abstract double growth();

  public abstract long demands();

  public abstract double traffic();

  public abstract int lsps();

  public abstract Optional<Double> maxUtilization();

  public abstract Optional<Double> peakUtilization();

  public abstract ImmutableList<String> unknownCapacity();

  public abstract ImmutableList<String> worstByPeak();

  public abstract ImmutableList<String> worstByLoss();

  public abstract Scenario normal();

  @JsonProperty(required = true)
  public abstract ImmutableList<Scenario> failures();

  public abstract ImmutableList<WorstLoad> worstLoads();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<ImmutableList<String>> unmeasured();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<ImmutableList<RefusedLsp>> refusedLsps();

  public static WhatIfAnswer of(WhatIf result) {
    return of(result, result.withinLimit(), result.lspCount(), Optional.empty(), Optional.empty());
  }

  private static WhatIfAnswer of(
      WhatIf result,
      Optional<Boolean> ok,
      int lsps,
      Optional<ImmutableList<String>> unmeasured,
      Optional<ImmutableList<RefusedLsp>> refused) {
    Network network = result.network();
    Question question = result.question();
    ImmutableList.Builder<WorstLoad> worst = ImmutableList.builder();
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      worst.add(
          new AutoValue_WhatIfAnswer_WorstLoad(
              PredictedLoad.of(result.worstLoad(arc), network), name(result.worstCause(arc))));
    }
    return new AutoValue_WhatIfAnswer(
        ok,
        question.replanning().isPresent() ? "replanned" : "failover",
        result.protection().toString(),
        result.swept().map(Protection::toString),
        question.growth(),
        result.demandCount(),
        result.totalRate(),
        lsps,
        question.maxUtilization(),
        result.peakUtilization(),
        AnswerParts.linkIds(network, result.unknownCapacity()),
        names(result.byPeak()),
        names(result.byLoss()),
        Scenario.of(result.normal(), result),
        list(result.failures(), impact -> Scenario.of(impact, result)),
        worst.build(),
        unmeasured,
        refused);
  }

  /**
   * A controller's answer. Traffic that it has not measured may break a limit that the rest keeps.
   */
  public static WhatIfAnswer live(WhatIf result, int lsps, List<String> unmeasured) {
    boolean partial = !unmeasured.isEmpty() || result.network().nodeCount() == 0;
    boolean doubtful = partial && result.question().maxUtilization().isPresent();
    return of(
        result,
        result.withinLimit().filter(within -> !(within && doubtful)),
        lsps,
        Optional.of(strings(unmeasured)),
        Optional.empty());
  }

  /** The answer for a file of LSPs, given the reason for each refused one by its name. */
  public static WhatIfAnswer withLsps(WhatIf result, int admitted, Map<String, String> refused) {
    ImmutableList<RefusedLsp> rows =
        list(
            refused.entrySet(),
            lsp -> new AutoValue_WhatIfAnswer_RefusedLsp(lsp.getKey(), lsp.getValue()));
    return of(result, result.withinLimit(), admitted, Optional.empty(), Optional.of(rows));
  }

  @Override
  public final boolean isYes() {
    return ok().orElse(false) && refusedLsps().map(List::isEmpty).orElse(true);
  }

  private static ImmutableList<String> names(List<Impact> worstFirst) {
    return list(Iterables.limit(worstFirst, Impact.LISTED), impact -> impact.failure().toString());
  }

  private static Optional<String> name(Failure failure) {
    return failure.equals(Failure.none()) ? Optional.empty() : Optional.of(failure.name());
  }

  /** The network under one failure, or under none. A sweep keeps the loads only of the latter. */
  @AutoValue
  public abstract static class Scenario implements Answer {
    public abstract Optional<String> failure();

    public abstract ImmutableList<String> down();

    public abstract Optional<Double> peakUtilization();

    public abstract double peakLoad();

    public abstract Optional<PredictedLoad> peak();

    @JsonUnwrapped
    public abstract Optional<LowerBound> lowerBound();

    public abstract int overloadedCount();

    public abstract ImmutableList<PredictedLoad> overloaded();

    public abstract int lostCount();

    public abstract double lostRate();

    public abstract int cutOffCount();

    public abstract ImmutableList<LostDemand> lost();

    public abstract ImmutableList<String> lostLsps();

    public abstract ImmutableList<String> movedLsps();

    public abstract int rerouted();

    public abstract double maxStretch();

    public abstract double meanStretch();

    @JsonInclude(NON_ABSENT)
    public abstract Optional<ImmutableList<PredictedLoad>> loads();

    static Scenario of(Impact impact, WhatIf result) {
      Function<Impact.Load, PredictedLoad> row = load -> PredictedLoad.of(load, result.network());
      Optional<String> failure = name(impact.failure());
      return new AutoValue_WhatIfAnswer_Scenario(
          failure,
          AnswerParts.linkIds(result.network(), impact.failure().links()),
          impact.peakUtilization(),
          impact.peakLoad(),
          impact.peak().map(row),
          Optional.ofNullable(result.bounds().get(impact.failure()))
              .map(bound -> LowerBound.of(bound, impact)),
          impact.overloadedCount(),
          list(impact.overloaded(), row),
          impact.lostCount(),
          impact.lostRate(),
          impact.cutOffCount(),
          list(impact.losses(), LostDemand::of),
          impact.lostLsps(),
          impact.movedLsps(),
          impact.rerouted(),
          impact.maxStretch(),
          impact.meanStretch(),
          failure.isEmpty() || result.swept().isEmpty()
              ? Optional.of(list(impact.loads(), row))
              : Optional.empty());
    }
  }

  /** The least peak that any routing could reach, if found in time, and the gap to it. */
  @AutoValue
  public abstract static class LowerBound implements Answer {
    public abstract Optional<Double> bound();

    public abstract Optional<Double> gap();

    static LowerBound of(OptionalDouble bound, Impact impact) {
      double least = bound.orElse(0);
      return new AutoValue_WhatIfAnswer_LowerBound(
          bound.stream().boxed().findAny(),
          impact.peakUtilization().filter(peak -> least > 0).map(peak -> peak / least - 1));
    }
  }

  /** The load of one direction of a link. */
  @AutoValue
  public abstract static class PredictedLoad implements Answer {
    public abstract String link();

    public abstract String from();

    public abstract String to();

    public abstract double load();

    public abstract Optional<Double> capacity();

    public abstract Optional<Double> utilization();

    static PredictedLoad of(Impact.Load load, Network network) {
      return new AutoValue_WhatIfAnswer_PredictedLoad(
          linkId(network, load.arc()),
          network.nodes().get(network.tail(load.arc())).id(),
          network.nodes().get(network.head(load.arc())).id(),
          load.rate(),
          Optional.of(network.capacity(load.arc())).filter(Double::isFinite),
          load.utilization());
    }
  }

  /** The highest load of one direction of a link, and the failure that causes it. */
  @AutoValue
  public abstract static class WorstLoad implements Answer {
    @JsonUnwrapped
    public abstract PredictedLoad load();

    public abstract Optional<String> failure();
  }

  /** A demand that is dropped. It is cut off if no path is left for it. */
  @AutoValue
  public abstract static class LostDemand implements Answer {
    public abstract String source();

    public abstract String target();

    public abstract double rate();

    public abstract boolean cutOff();

    static LostDemand of(Impact.Loss loss) {
      return new AutoValue_WhatIfAnswer_LostDemand(
          loss.demand().source(), loss.demand().target(), loss.demand().rate(), loss.cutOff());
    }
  }

  /** An LSP of the file that was not admitted. */
  @AutoValue
  public abstract static class RefusedLsp implements Answer {
    public abstract String name();

    public abstract String reason();
  }
}
