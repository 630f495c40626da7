package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.Optional;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.model.Failure;

/** How well a plan balances its traffic: the objective, and the peaks that make it up. */
@AutoValue
public abstract class BalanceAnswer implements Answer {
  public abstract double objective();

  public abstract double weightedLoad();

  public abstract PeakLoad normal();

  public abstract WorstPeak worst();

  public abstract ImmutableList<String> assumptions();

  public static BalanceAnswer of(Problem problem, Score score) {
    PeakLoad worst =
        new AutoValue_BalanceAnswer_PeakLoad(score.worstUtilization(), score.worstLoad());
    return new AutoValue_BalanceAnswer(
        score.objective(),
        score.weightedLoad(),
        new AutoValue_BalanceAnswer_PeakLoad(score.normalUtilization(), score.normalLoad()),
        new AutoValue_BalanceAnswer_WorstPeak(worst, score.worstFailure().map(Failure::name)),
        strings(problem.assumptions()));
  }

  /** The highest utilisation and the highest load of any link. */
  @AutoValue
  public abstract static class PeakLoad implements Answer {
    public abstract double utilization();

    public abstract double load();
  }

  /** The peak under the worst failure, if any was considered. */
  @AutoValue
  public abstract static class WorstPeak implements Answer {
    @JsonUnwrapped
    public abstract PeakLoad peak();

    public abstract Optional<String> failure();
  }
}
