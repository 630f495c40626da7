package org.sidestep.planner.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.Networks;
import org.sidestep.engine.balance.Entries;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Problems;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.balance.SearchProgress;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Solution;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;

class NlbTest {
  private static Solution solve(Problem problem, double effort) {
    return Nlb.solve(problem, SearchSettings.builder().effort(effort).build(), Monitor.NONE);
  }

  /** The programme alone, without the steps that lead up to it. */
  private static Optional<Score> solveWhole(Problem problem) {
    Natives.require("the test");
    Network network = problem.network();
    List<Components> left =
        problem.failures().stream()
            .map(failure -> Components.without(network, failure::hasLink))
            .collect(Collectors.toList());
    double[][] nothing = new double[problem.normalState() + 1][2 * network.linkCount()];
    LoadModel model = new LoadModel(problem, left, new Units(problem), nothing);
    for (int to = 0; to < network.nodeCount(); to++) {
      model.add(to, 0, Entries.of(network, Sbr.tables(network).column(to)));
    }
    List<RoutingTables.Column> columns =
        model
            .solve(new Solver(new SearchProgress(Optional.empty(), Monitor.NONE), 1, 100))
            .values()
            .stream()
            .map(Entries::column)
            .collect(Collectors.toList());
    return Optional.of(columns)
        .filter(found -> !found.isEmpty())
        .map(found -> Protector.protect(new RoutingTables(network, found), problem.protection()))
        .map(tables -> new Score(problem, tables));
  }

  @ParameterizedTest
  @CsvSource({
    "LINK, 3, 0 1 1 2 2 0 0 1",
    "LINK, 4, 0 1 1 2 2 0 2 3",
    "LINK, 4, 0 1 1 2 2 3 3 0 0 2",
    "LINK, 4, 0 1 1 2 2 3 3 0 0 2 1 3",
    "LINK, 5, 0 1 1 2 2 0 2 3 3 4 4 2",
    "NODE, 3, 0 1 1 2 2 0 0 1",
    "NODE, 4, 0 1 1 2 2 3 3 0 0 2 1 3",
    "SRLG, 4, 0 1 1 2 2 3 3 0 0 2 1 3",
  })
  void theOptimumIsThatOfBruteForce(Protection protection, int nodes, String links) {
    Network shape =
        Networks.of(nodes, Stream.of(links.split(" ")).mapToInt(Integer::parseInt).toArray());
    Problem problem = Problems.random(new Random(links.hashCode()), shape, protection);
    double optimum = BruteForce.optimum(problem);
    Score whole = solveWhole(problem).orElseThrow();
    assertThat(whole.objective()).isCloseTo(optimum, within(1e-9));
    assertThat(whole.marks()).isZero();
    assertThat(solve(problem, 1).score().objective()).isCloseTo(optimum, within(1e-9));
  }

  /** Each destination's tree has two leaves at best, and only a leaf has a safe next hop. */
  @ParameterizedTest
  @ValueSource(ints = {4, 7})
  void aRingHasNoSolutionAndIsFullyProtectedWithTheFewestMarks(int nodes) {
    Problem problem = Problems.uniform(Networks.ring(nodes), Protection.LINK);
    assertThat(solveWhole(problem)).isEmpty();
    Solution solution = solve(problem, 0.1);
    Problems.assertProtected(solution.tables(), Protection.LINK);
    assertThat(solution.score().marks()).isEqualTo(nodes * (nodes - 3));
    assertThat(solution.complete()).isTrue();
  }

  @Test
  void nsfnetInAnotherOrderMeetsItsTargetWithTheStandardSettings() {
    Network network = Problems.shuffled(Problems.nsfnet(), new Random(5));
    Solution solution = solve(Problems.uniform(network, Protection.LINK), 1);
    Problems.assertProtected(solution.tables(), Protection.LINK);
    assertThat(solution.score().marks()).isZero();
    assertThat(solution.score().weightedLoad()).isLessThanOrEqualTo(7100e6);
  }

  @Test
  void anyNetworkGetsTheSameProtectedTablesEachTimeWithNoMoreMarksThanSbr() {
    for (int seed = 0; seed < 12; seed++) {
      Problem problem = Problems.random(new Random(7919L * seed), 6);
      Solution solution = solve(problem, 0.02);
      Problems.assertProtected(solution.tables(), problem.protection());
      RoutingTables sbr = Protector.protect(Sbr.tables(problem.network()), problem.protection());
      assertThat(solution.score().marks()).isLessThanOrEqualTo(Score.marks(sbr));
      assertThat(Problems.paths(solve(problem, 0.02).tables()))
          .isEqualTo(Problems.paths(solution.tables()));
    }
  }

  @Test
  void aNetworkTooLargeForTheSolverStillLosesMarks() {
    int[] ladder = IntStream.range(0, 160).map(i -> (i / 4 + i % 2 * (i % 4)) % 40).toArray();
    Problem problem = Problems.uniform(Networks.of(40, ladder), Protection.LINK);
    assertThat(Nlb.fitsSolver(problem)).isFalse();
    Solution solution = solve(problem, 0.01);
    Problems.assertProtected(solution.tables(), Protection.LINK);
    assertThat(solution.score().marks()).isLessThan(Score.marks(Sbr.tables(problem.network())));
  }

  @Test
  void theTimeLimitLeavesValidTablesAndIsReported() {
    SearchSettings hurried =
        SearchSettings.builder().effort(1e6).timeLimit(Duration.ofMillis(100)).build();
    Solution solution =
        Nlb.solve(Problems.uniform(Problems.nsfnet(), Protection.NODE), hurried, Monitor.NONE);
    assertThat(solution.complete()).isFalse();
    Problems.assertProtected(solution.tables(), Protection.NODE);
  }
}
