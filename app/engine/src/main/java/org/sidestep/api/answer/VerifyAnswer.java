package org.sidestep.api.answer;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static org.sidestep.api.answer.AnswerParts.hyphenated;
import static org.sidestep.api.answer.AnswerParts.list;
import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.DoubleFailures;
import org.sidestep.engine.verify.LspVerifier;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Verification;

/** The result of a verification. Only a controller's has checked LSPs. */
@AutoValue
public abstract class VerifyAnswer implements Answer {
  private static final int WORST_PAIRS = 5;
  private static final String FAILS_OVER_ONCE =
      "A packet fails over only once, so that it can never loop. If its backup path is broken too,"
          + " it is dropped until the controller has re-planned.";

  @JsonProperty(required = true)
  public abstract boolean ok();

  public abstract String protect();

  public abstract long pairs();

  public abstract int trafficClasses();

  public abstract int failures();

  public abstract long cases();

  public abstract ImmutableMap<String, Long> outcomes();

  public abstract long violationCount();

  public abstract ImmutableList<TraceAnswer> violations();

  public abstract ImmutableList<String> unprotectedLinks();

  public abstract ImmutableList<String> unchecked();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<BlackHoles> doubleFailures();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<LspChecks> lsps();

  /**
   * The answer for a result.
   *
   * @param own the rules that the controller has put in each switch
   * @param unchecked what kept the verifier from seeing all rules, which fails the verification
   */
  public static VerifyAnswer of(
      Verification result,
      Fabric fabric,
      Map<Dpid, SwitchRules> own,
      List<String> unchecked,
      Optional<LspVerifier.Result> lsps) {
    ImmutableMap.Builder<String, Long> outcomes = ImmutableMap.builder();
    for (Map.Entry<Outcome, Long> count : result.outcomes().entrySet()) {
      if (count.getValue() > 0 || !count.getKey().isDownToPolicy()) {
        outcomes.put(hyphenated(count.getKey()), count.getValue());
      }
    }
    Function<Trace, TraceAnswer> traced =
        trace -> TraceAnswer.of(trace, fabric, own, Optional.empty());
    return new AutoValue_VerifyAnswer(
        result.ok()
            && unchecked.isEmpty()
            && lsps.stream().allMatch(found -> found.violations().isEmpty()),
        result.protection().toString(),
        result.pairs(),
        result.trafficClasses(),
        result.failures(),
        result.cases(),
        outcomes.build(),
        result.violationCount(),
        list(result.violations(), traced),
        AnswerParts.bridges(fabric.network()),
        strings(Iterables.concat(unchecked, result.unchecked())),
        result.failures() > 1
            ? Optional.of(BlackHoles.of(result.doubleFailures(), traced))
            : Optional.empty(),
        lsps.map(
            found ->
                new AutoValue_VerifyAnswer_LspChecks(
                    found.checked(), found.cases(), found.violations())));
  }

  @Override
  public final boolean isYes() {
    return ok();
  }

  /** The packets that two failures at once would drop, which is no violation. */
  @AutoValue
  public abstract static class BlackHoles implements Answer {
    public abstract long blackHoles();

    public abstract String reason();

    public abstract int failurePairs();

    public abstract ImmutableList<FailurePair> worst();

    public abstract Optional<TraceAnswer> example();

    static BlackHoles of(DoubleFailures found, Function<Trace, TraceAnswer> traced) {
      return new AutoValue_VerifyAnswer_BlackHoles(
          found.blackHoles(),
          FAILS_OVER_ONCE,
          found.byPair().size(),
          list(
              Iterables.limit(found.byPair().entrySet(), WORST_PAIRS),
              pair -> new AutoValue_VerifyAnswer_FailurePair(pair.getValue(), pair.getKey())),
          found.example().map(traced));
    }
  }

  /** Two failures, and how many black holes they cause together. */
  @AutoValue
  public abstract static class FailurePair implements Answer {
    public abstract long blackHoles();

    public abstract ImmutableList<String> failures();
  }

  /** How many unidirectional LSPs were checked, and what was wrong with them. */
  @AutoValue
  public abstract static class LspChecks implements Answer {
    public abstract int checked();

    public abstract long cases();

    public abstract ImmutableList<String> violations();
  }
}
