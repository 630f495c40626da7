package org.sidestep.engine.balance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;

class BalancedTest {
  private static final Problem NSFNET = Problems.uniform(Problems.nsfnet(), Protection.LINK);

  private static Solution solve(Problem problem, SearchSettings.Builder settings) {
    return Balanced.solve(problem, settings.build(), Monitor.NONE);
  }

  private static SearchSettings.Builder effort(double effort) {
    return SearchSettings.builder().effort(effort);
  }

  private static double cost(RoutingTables tables, int from, int to) {
    return tables.primaryPath(from, to).stream().mapToDouble(tables.network()::cost).sum();
  }

  @Test
  void nsfnetInAnotherOrderMeetsItsTargetsWithTheStandardSettings() {
    Network network = Problems.shuffled(Problems.nsfnet(), new Random(5));
    Solution solution = solve(Problems.uniform(network, Protection.LINK), SearchSettings.builder());
    assertThat(solution.complete()).isTrue();
    assertThat(solution.score().normalLoad()).isLessThanOrEqualTo(130e6);
    assertThat(solution.score().worstLoad()).isLessThanOrEqualTo(200e6);
    assertThat(solution.score().weightedLoad()).isBetween(4221e6, 4700e6);
    Problems.assertProtected(solution.tables(), Protection.LINK);
  }

  @Test
  void anyNetworkGetsProtectedTablesWithinTheStretchAndNoWorseThanSbr() {
    int improved = 0;
    for (int seed = 0; seed < 60; seed++) {
      Problem problem = Problems.random(new Random(7919L * seed), 10);
      double stretch = 1 + seed % 3 * 0.5;
      Solution solution = solve(problem, effort(0.005).stretch(stretch));
      Problems.assertProtected(solution.tables(), problem.protection());
      RoutingTables sbr = Protector.protect(Sbr.tables(problem.network()), problem.protection());
      double before = new Score(problem, sbr).objective();
      assertThat(solution.score().objective()).isLessThanOrEqualTo(before);
      improved += solution.score().objective() < before ? 1 : 0;
      for (int from = 0; from < problem.network().nodeCount(); from++) {
        for (int to = 0; to < problem.network().nodeCount(); to++) {
          assertThat(cost(solution.tables(), from, to))
              .isLessThanOrEqualTo(stretch * cost(sbr, from, to));
        }
      }
    }
    assertThat(improved).isGreaterThan(30);
  }

  /** The smaller ring gets several runs, and the larger one a run in lanes. */
  @ParameterizedTest
  @CsvSource({"9, LINK", "9, NODE", "26, LINK", "26, SRLG"})
  void onlyTheSeedAndNotTheCoresDecidesTheTables(int nodes, Protection protection) {
    int[] chords =
        IntStream.range(0, 4 * nodes).map(i -> (i / 4 + i % 2 * (i % 4)) % nodes).toArray();
    Problem problem = Problems.random(new Random(1), Networks.of(nodes, chords), protection);
    List<Object> results = new ArrayList<>();
    for (int threads : new int[] {1, 5}) {
      ForkJoinPool pool = new ForkJoinPool(threads);
      results.add(Problems.paths(pool.submit(() -> solve(problem, effort(0.004))).join().tables()));
      pool.shutdown();
    }
    assertThat(results.get(0))
        .isEqualTo(results.get(1))
        .isNotEqualTo(Problems.paths(solve(problem, effort(0.004).seed(2)).tables()));
  }

  @Test
  void aSearchThatIsCancelledReturnsWhatItHasGainedAndSaysSo() {
    Monitor impatient =
        new Monitor() {
          private volatile double done;

          @Override
          public void progress(double fraction) {
            done = fraction;
          }

          @Override
          public boolean cancelled() {
            return done > 1e-8;
          }
        };
    Solution solution = Balanced.solve(NSFNET, effort(1e6).build(), impatient);
    assertThat(solution.complete()).isFalse();
    assertThat(solution.score().objective())
        .isLessThan(new Score(NSFNET, Sbr.tables(NSFNET.network())).objective());
    Problems.assertProtected(solution.tables(), Protection.LINK);
  }

  @Test
  void aTimeLimitEndsAnyEffort() {
    Solution solution = solve(NSFNET, effort(1e6).timeLimit(Duration.ofMillis(20)));
    assertThat(solution.complete()).isFalse();
    Problems.assertProtected(solution.tables(), Protection.LINK);
  }

  @Test
  void aRunIsMadeToCoolOnlyWhenItsTimeIsRunningOut() {
    SearchProgress ample = new SearchProgress(Optional.of(Duration.ofDays(1)), Monitor.NONE);
    assertThat(ample.cooling(0.25)).isEqualTo(0.25);
    assertThat(ample.isComplete()).isTrue();
    SearchProgress spent = new SearchProgress(Optional.of(Duration.ofNanos(1)), Monitor.NONE);
    assertThat(spent.cooling(0.25)).isGreaterThan(1);
    assertThat(spent.isComplete()).isFalse();
  }

  @Test
  void routesThatGainNothingKeepTheirShortestPaths() {
    Network network = Problems.nsfnet();
    Demands one = Demands.of(List.of(Demand.of("n0", "n13", 1e6)));
    Problem problem = new Problem(network, Optional.of(one), Protection.LINK, Weights.standard());
    RoutingTables tables = solve(problem, effort(0.01)).tables();
    RoutingTables sbr = Sbr.tables(network);
    for (int from = 0; from < 14; from++) {
      for (int to = 0; to < 14; to++) {
        assertThat(cost(tables, from, to)).isEqualTo(cost(sbr, from, to));
      }
    }
  }

  @Test
  void aWeightDecidesWhichStateIsRelieved() {
    Optional<Demands> demands =
        Optional.of(Demands.uniform(NSFNET.network(), Bandwidth.parse("10M")));
    Weights oneLink = Weights.of(0, 0, Map.of("l10", 1.0));
    Score chosen =
        solve(new Problem(NSFNET.network(), demands, Protection.LINK, oneLink), effort(0.02))
            .score();
    assertThat(chosen.objective()).isEqualTo(chosen.utilization(10));
    assertThat(chosen.load(10)).isLessThan(solve(NSFNET, effort(0.02)).score().load(10));
    Weights unknown = Weights.of(1, 1, Map.of("node:n1", 1.0));
    assertThatThrownBy(() -> new Problem(NSFNET.network(), demands, Protection.LINK, unknown))
        .hasMessageContaining("'node:n1' has a weight, but is no failure");
  }

  @Test
  void whatIsUnknownIsAssumedAndSaid() {
    Network.Builder builder = Network.builder();
    Networks.ring(4).nodes().forEach(builder::add);
    for (Link link : Networks.ring(4).links()) {
      Optional<Bandwidth> capacity =
          Optional.ofNullable(Map.of("l0", "1M", "l1", "5M", "l2", "9G").get(link.id()))
              .map(Bandwidth::parse);
      builder.add(link.toBuilder().both(Direction.of(1, capacity)).build());
    }
    Problem problem =
        new Problem(builder.build(), Optional.empty(), Protection.LINK, Weights.standard());
    assertThat(problem.capacity(6)).isEqualTo(5e6);
    assertThat(problem.rates(0)).containsExactly(0, 1e6, 1e6, 1e6);
    assertThat(problem.assumptions())
        .satisfiesExactly(
            demands -> assertThat(demands).contains("no demands", "1 Mb/s"),
            links -> assertThat(links).contains("1 of the 4 links", "5 Mb/s"));
  }

  @Test
  void aNetworkWhoseLoadsWouldNotFitIsRefused() {
    Network dense = Networks.of(2, IntStream.range(0, 8002).map(i -> i % 2).toArray());
    assertThatThrownBy(() -> solve(Problems.uniform(dense, Protection.LINK), effort(1)))
        .hasMessageContaining("4001 links in 4001 failure states are too many");
  }
}
