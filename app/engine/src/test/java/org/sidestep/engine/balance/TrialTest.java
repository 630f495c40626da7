package org.sidestep.engine.balance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;

class TrialTest {
  @Test
  void afterAnyMovesTheTablesAreValidAndTheLoadsAreThoseWorkedOutAfresh() {
    int kept = 0;
    for (int seed = 0; seed < 150; seed++) {
      Problem problem = Problems.random(new Random(7919L * seed), 12);
      RoutingTables sbr = Protector.protect(Sbr.tables(problem.network()), problem.protection());
      SearchState routing = new SearchState(problem, sbr);
      Trial trial = new Trial(routing, new SearchConstraints(problem, sbr, 100, false));
      SplittableRandom random = new SplittableRandom(seed);
      for (int i = 0; i < 600; i++) {
        int destination = i / 20 % problem.network().nodeCount();
        if (trial.attempt(Move.random(problem.network(), destination, random)) && i % 3 > 0) {
          trial.keep();
          kept++;
        }
      }
      RoutingTables tables = Protector.protect(routing.tables(), problem.protection());
      Problems.assertProtected(tables, problem.protection());
      assertThat(routing.loads.extra).isDeepEqualTo(new SearchState(problem, tables).loads.extra);
      Score score = new Score(problem, tables);
      assertThat(routing.marks).isEqualTo(score.marks());
      double[] peaks = new double[problem.normalState() + 1];
      routing.loads.findPeaks(peaks);
      IntStream.range(0, peaks.length)
          .forEach(
              s -> assertThat(peaks[s]).isCloseTo(score.utilization(s), withinPercentage(1e-9)));
    }
    assertThat(kept).isGreaterThan(5000);
  }

  @Test
  void theExponentialIsGoodToSixDigitsAndStaysFinite() {
    for (double x = -590; x < 290; x += 0.37) {
      assertThat(SmoothedObjective.exp(x)).isCloseTo(Math.exp(x), withinPercentage(1e-4));
    }
    assertThat(SmoothedObjective.exp(0)).isOne();
    assertThat(SmoothedObjective.exp(1e9)).isFinite();
    assertThat(SmoothedObjective.exp(-1e9)).isPositive();
  }
}
