package org.sidestep.engine.depr;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.Networks;
import org.sidestep.engine.depr.DeprSettings.Method;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;

class DeprTest {
  /**
   * The path 0-1-2-3-4 (arcs 0, 2, 4, 6), with 1-5-2, 1-6-3 and 2-7-4 beside it, and a tail far
   * from it all.
   */
  private static final Network NETWORK =
      Networks.changed(
          Networks.of(
              13, 0, 1, 1, 2, 2, 3, 3, 4, 1, 5, 5, 2, 1, 6, 6, 3, 2, 7, 7, 4, 4, 8, 8, 9, 9, 10, 10,
              11, 11, 12),
          link -> Networks.sized(link, 10));

  private static final List<Integer> PATH = List.of(0, 2, 4, 6);
  private static final Partial BY_METHOD_1 = Partial.of(1, 2, List.of(8, 10));
  private static final Partial BY_METHOD_2 = Partial.of(1, 3, List.of(12, 14));
  private static final Duration HOLD_DOWN = Duration.ofSeconds(5);

  private final Depr depr = new Depr();
  private final Map<Integer, Double> background = new HashMap<>();
  private final List<Lsp> lsps = new ArrayList<>();
  private Network network = NETWORK;
  private Method method = Method.NEXT_SWITCH;
  private Duration now = Duration.ZERO;

  private Lsp add(double megabits, List<Integer> path) {
    lsps.add(new Lsp(megabits * 1e6, path));
    return Iterables.getLast(lsps);
  }

  private int review() {
    double[] loads = new double[2 * network.linkCount()];
    background.forEach((arc, megabits) -> loads[arc] = megabits * 1e6);
    lsps.forEach(
        lsp -> Partial.taken(lsp.path, lsp.partials).forEach(arc -> loads[arc] += lsp.rate));
    now = now.plusSeconds(2);
    return depr.review(
        network, loads, lsps, DeprSettings.builder().method(method).build(), HOLD_DOWN, now);
  }

  @Test
  void methodTwoRejoinsOneSwitchLaterAndMethodOneAtTheFarEnd() {
    Lsp lsp = add(4, PATH);
    background.put(2, 4.0);
    review();
    assertThat(lsp.partials).containsExactly(BY_METHOD_2);
    lsp.partials = List.of();
    method = Method.FAR_END;
    review();
    assertThat(lsp.partials).containsExactly(BY_METHOD_1);
  }

  @Test
  void aLinkAtTheThresholdIsNotCongested() {
    add(4, PATH);
    background.put(2, 3.0);
    assertThat(review()).isZero();
  }

  @Test
  void aPathMustBeLessUtilisedThanTheLinkAndKnown() {
    add(1, PATH);
    background.putAll(Map.of(2, 7.0, 12, 8.0, 8, Double.NaN));
    assertThat(review()).isZero();
  }

  @Test
  void aMoveThatWouldOnlyShiftTheCongestionIsNotMade() {
    add(8, PATH);
    assertThat(review()).isZero();
  }

  @Test
  void aPathThatBreaksAPromiseGivesWayToTheNext() {
    Lsp lsp = add(4, PATH);
    lsp.barred = 12;
    background.put(2, 4.0);
    review();
    assertThat(lsp.partials).containsExactly(BY_METHOD_1);
  }

  @Test
  void anUpstreamRerouteClearsADownstreamOne() {
    Lsp lsp = add(4, PATH);
    background.put(4, 4.0);
    review();
    assertThat(lsp.partials).containsExactly(Partial.of(2, 4, List.of(16, 18)));
    background.put(2, 4.0);
    review();
    assertThat(lsp.partials).containsExactly(BY_METHOD_2);
  }

  @Test
  void aCongestedPartialPathIsReplacedRatherThanNested() {
    Lsp lsp = add(4, PATH);
    background.put(2, 4.0);
    review();
    background.put(14, 5.0);
    review();
    assertThat(lsp.partials).containsExactly(BY_METHOD_1);
  }

  @Test
  void itReturnsOnceItsOwnPathHasHadRoomForTheHoldDown() {
    Lsp lsp = add(4, PATH);
    background.put(2, 4.0);
    review();
    background.put(2, 2.5);
    assertThat(IntStream.range(0, 10).map(round -> review()).sum()).as("65% is too close").isZero();
    background.clear();
    assertThat(IntStream.range(0, 4).map(round -> review())).containsExactly(0, 0, 0, 1);
    assertThat(lsp.partials).isEmpty();
  }

  @Test
  void whatLiesOutsideTheRegionHasNoSay() {
    Lsp lsp = add(4, PATH);
    IntStream.range(20, 30).forEach(arc -> background.put(arc, Double.NaN));
    background.putAll(Map.of(2, 4.0, 0, Double.NaN, 6, Double.NaN));
    review();
    assertThat(lsp.partials).containsExactly(BY_METHOD_2);
  }

  @ParameterizedTest
  @CsvSource({"5,1", "6,0"})
  void aPartialPathHasAtMostFourHops(int ring, int moves) {
    network = Networks.changed(Networks.ring(ring), link -> Networks.sized(link, 10));
    add(4, List.of(0));
    add(4, List.of(0));
    assertThat(review()).isEqualTo(moves);
  }

  @Property(tries = 400, seed = "2")
  void underSteadyLoadItSettles(@ForAll long seed) {
    Random random = new Random(seed);
    DeprTest run = new DeprTest();
    run.network = Networks.mesh(random, 5 + random.nextInt(8));
    RoutingTables tables = Sbr.tables(run.network);
    for (int i = 0, nodes = run.network.nodeCount(); i < 12; i++) {
      int from = random.nextInt(nodes);
      run.add(
          0.5 + 3 * random.nextDouble(),
          tables.primaryPath(from, (from + 1 + random.nextInt(nodes - 1)) % nodes));
    }
    IntStream.range(0, 30).forEach(round -> run.review());
    assertThat(IntStream.range(0, 10).map(round -> run.review()).sum()).isZero();
  }

  private static final class Lsp implements ReroutableLsp {
    private final double rate;
    private final List<Integer> path;
    private List<Partial> partials = List.of();
    private int barred = Network.NONE;

    Lsp(double rate, List<Integer> path) {
      this.rate = rate;
      this.path = path;
    }

    @Override
    public Object id() {
      return this;
    }

    @Override
    public double rate() {
      return rate;
    }

    @Override
    public List<Integer> path() {
      return path;
    }

    @Override
    public List<Partial> partials() {
      return partials;
    }

    @Override
    public boolean take(List<Partial> wanted, String reason) {
      boolean allowed = !Partial.taken(path, wanted).contains(barred);
      partials = allowed ? wanted : partials;
      return allowed;
    }
  }
}
