package org.sidestep.planner.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.Networks;
import org.sidestep.engine.balance.Problems;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Network;
import org.sidestep.planner.read.BundledTopologies;

class LpBoundTest {
  private static final Duration AMPLE = Duration.ofMinutes(1);

  @ParameterizedTest
  @CsvSource({"nsfnet, 122.5, 165, 4221", "cost239, 35, 40, 1382.5"})
  void thePapersNetworksHaveTheirKnownBounds(String name, double normal, double worst, double sum) {
    Network network = BundledTopologies.read(name);
    Demands demands = Demands.uniform(network, Bandwidth.parse("10M"));
    double megabits = network.capacity(0) / 1e6;
    double intact = megabits * LpBound.peak(network, demands, new BitSet(), AMPLE).orElseThrow();
    double highest = 0;
    double weighted = 10 * intact;
    for (int link = 0; link < network.linkCount(); link++) {
      BitSet down = BitSet.valueOf(new long[] {1L << link});
      double peak = megabits * LpBound.peak(network, demands, down, AMPLE).orElseThrow();
      highest = Math.max(highest, peak);
      weighted += peak;
    }
    assertThat(intact).isCloseTo(normal, within(1e-3));
    assertThat(highest).isCloseTo(worst, within(1e-3));
    assertThat(weighted).isCloseTo(sum, within(0.5));
  }

  @Test
  void itIsTheOptimumOfThePlainProgrammeWithAFlowForEachArc() {
    for (int seed = 0; seed < 80; seed++) {
      Random random = new Random(7919L * seed);
      Network sized = Problems.random(random, 12).network();
      Network.Builder builder = Network.builder();
      sized.nodes().forEach(builder::add);
      sized
          .links()
          .forEach(
              l ->
                  builder.add(
                      random.nextInt(8) > 0 ? l : l.toBuilder().both(Direction.plain()).build()));
      Network network = builder.build();
      List<Demand> list = new ArrayList<>();
      for (int i = 0; i < 15; i++) {
        int nodes = network.nodeCount();
        double rate = Math.pow(10, 3 + 5 * random.nextDouble());
        list.add(Demand.of("n" + random.nextInt(nodes), "n" + random.nextInt(nodes), rate));
      }
      BitSet down = new BitSet();
      random.ints(seed % 3, 0, network.linkCount()).forEach(down::set);
      double bound = LpBound.peak(network, Demands.of(list), down, AMPLE).orElseThrow();
      double plain = plain(network, Demands.of(list).byDestination(network), down);
      assertThat(bound).isCloseTo(plain, within(1e-5 * plain + 1e-9));
    }
  }

  @Test
  void withoutTimeItGivesNoFigure() {
    Network network = BundledTopologies.read("nsfnet");
    Demands demands = Demands.uniform(network, Bandwidth.parse("10M"));
    assertThat(LpBound.peak(network, demands, new BitSet(), Duration.ZERO)).isEmpty();
  }

  @Test
  void linksOfUnknownCapacityHaveNoLimit() {
    Network ring = Networks.ring(4);
    assertThat(
            LpBound.peak(ring, Demands.uniform(ring, Bandwidth.parse("1G")), new BitSet(), AMPLE))
        .hasValue(0);
  }

  private static double plain(Network network, double[][] rates, BitSet down) {
    MPSolver solver = MPSolver.createSolver("GLOP");
    MPVariable peak = solver.makeNumVar(0, MPSolver.infinity(), "");
    solver.objective().setCoefficient(peak, 1);
    MPConstraint[] limits = new MPConstraint[2 * network.linkCount()];
    for (int arc = 0; arc < limits.length; arc++) {
      limits[arc] = solver.makeConstraint(-MPSolver.infinity(), 0);
      limits[arc].setCoefficient(peak, -1);
    }
    Components left = Components.without(network, down::get);
    for (int to = 0; to < rates.length; to++) {
      MPConstraint[] sent = new MPConstraint[rates.length];
      for (int node = 0; node < rates.length; node++) {
        double rate = left.connected(node, to) ? rates[to][node] / 1e6 : 0;
        sent[node] = node == to ? solver.makeConstraint() : solver.makeConstraint(rate, rate);
      }
      for (int arc = 0; arc < limits.length; arc++) {
        MPVariable flow = solver.makeNumVar(0, down.get(arc / 2) ? 0 : MPSolver.infinity(), "");
        sent[network.tail(arc)].setCoefficient(flow, 1);
        sent[network.head(arc)].setCoefficient(flow, -1);
        limits[arc].setCoefficient(flow, 1e6 / network.capacity(arc));
      }
    }
    assertThat(solver.solve()).isEqualTo(MPSolver.ResultStatus.OPTIMAL);
    return peak.solutionValue();
  }
}
