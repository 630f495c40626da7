package org.sidestep.engine.ftlbr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jgrapht.Graph;
import org.jgrapht.alg.shortestpath.AllDirectedPaths;
import org.jgrapht.graph.DirectedMultigraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.Networks;
import org.sidestep.engine.ftlbr.Refusal.Obstacle;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Network;

class AdmissionTest {
  private static final long M = 1_000_000;

  /** 0-1 and 2-3 are direct links, and each one's only backup crosses link l4, from 4 to 5. */
  private static final Network LADDER =
      sized(Networks.of(6, 0, 1, 2, 3, 0, 4, 2, 4, 4, 5, 5, 1, 5, 3), 10);

  private static Network sized(Network network, double megabits) {
    return Networks.changed(network, link -> Networks.sized(link, megabits));
  }

  private static Admission admission(Network network) {
    return new Admission(network, AdmissionSettings.builder().build());
  }

  private static Request request(int from, int to, long rate) {
    return Request.of(from, to, rate, Optional.empty(), ProtectionLevel.NODE);
  }

  private static Request bounded(int from, int to, long rate, double seconds) {
    return Request.of(
        from, to, rate, Optional.of(DelayBound.of(seconds, 12_000, 12_000)), ProtectionLevel.NODE);
  }

  private static Placement admit(Admission admission, Request request) {
    Placement placement = admission.decide(request).orElseThrow();
    assertThat(admission.reserve(request, placement)).isTrue();
    return placement;
  }

  @Test
  void backupsOfDisjointPrimariesShareALink() {
    Admission admission = admission(LADDER);
    assertThat(admit(admission, request(0, 1, 6 * M)).primary().arcs()).containsExactly(0);
    assertThat(admit(admission, request(2, 3, 6 * M)).backup().orElseThrow().arcs()).contains(8);
    assertThat(admission.ledger().residual(8)).isEqualTo(4 * M);
  }

  @Test
  void withoutSharingTheSecondDoesNotFit() {
    Admission admission = new Admission(LADDER, AdmissionSettings.builder().sharing(false).build());
    admit(admission, request(0, 1, 6 * M));
    assertThat(admission.decide(request(2, 3, 6 * M))).isEmpty();
  }

  @Test
  void aRefusalNamesTheLinkAndTheRateThatFitsExactly() {
    Admission admission = admission(LADDER);
    admit(admission, request(0, 1, 6 * M));
    Refusal refusal = admission.explain(request(0, 1, 5 * M));
    assertThat(refusal.obstacle()).isEqualTo(Obstacle.BANDWIDTH);
    assertThat(refusal.reason())
        .isEqualTo("link l0 from n0 has 4 Mb/s free for the primary, not 5 Mb/s; 4 Mb/s would fit");
    admit(admission, request(0, 1, refusal.rateThatFits()));
    assertThat(admission.ledger().residual(0)).isZero();
    assertThat(admission.imbalance()).isFinite();
    assertThat(admission.explain(request(0, 1, 1000)).reason()).endsWith("nothing more fits");
  }

  @Test
  void findsThePairWhereTheShortestPathIsATrap() {
    Network trap = sized(Networks.of(8, 0, 1, 1, 2, 2, 3, 0, 4, 4, 5, 5, 2, 1, 6, 6, 7, 7, 3), 10);
    Admission admission = new Admission(trap, AdmissionSettings.builder().primaries(1).build());
    assertThat(admit(admission, request(0, 3, M)).primary().hops()).isEqualTo(4);
    assertThat(admit(admission, bounded(0, 3, M, 0.1)).primary().hops()).isEqualTo(4);
  }

  @Test
  void weakerProtectionMustBeAccepted() {
    Admission bowTie =
        admission(sized(Networks.of(6, 0, 1, 1, 2, 0, 2, 2, 3, 3, 4, 2, 4, 4, 5), 10));
    assertThat(bowTie.explain(request(0, 4, M)).reason())
        .endsWith("both paths need switch n2; accept that with protection 'link'");
    assertThat(
            bowTie
                .risks()
                .protectionLevel(admit(bowTie, request(0, 4, M).accepting(ProtectionLevel.LINK))))
        .isEqualTo(ProtectionLevel.LINK);
    assertThat(bowTie.explain(request(0, 5, M).accepting(ProtectionLevel.LINK)).link())
        .contains("l6");
    Placement overBridge = admit(bowTie, request(0, 5, 9 * M).accepting(ProtectionLevel.NONE));
    assertThat(bowTie.risks().exposed(overBridge).stream().mapToObj(bowTie.risks()::name))
        .containsExactly("link l6", "switch n2", "switch n4");
    assertThat(bowTie.ledger().residual(12)).as("the bridge is booked once").isEqualTo(M);
    assertThat(admission(Networks.of(3, 0, 1)).explain(request(0, 2, M)).obstacle())
        .isEqualTo(Obstacle.NO_PATH);
  }

  @Test
  void aBackupAvoidsThePrimarysSharedRisks() {
    Network network =
        Networks.changed(
            sized(Networks.of(5, 0, 1, 0, 2, 2, 1, 0, 3, 3, 4, 4, 1), 10),
            link ->
                link.id().matches("l[02]")
                    ? link.toBuilder().srlgs(ImmutableSortedSet.of("duct")).build()
                    : link);
    for (Request request : List.of(request(0, 1, M), bounded(0, 1, M, 0.1))) {
      assertThat(admission(network).decide(request).orElseThrow().backup().orElseThrow().arcs())
          .containsExactly(6, 8, 10);
    }
  }

  @Test
  void aLoadedLinkGetsMoreOfTheSlack() {
    Network line = sized(Networks.of(3, 0, 1, 1, 2), 10);
    DelayBound bound = DelayBound.of(0.02, 12_000, 12_000);
    int[] arcs = {0, 2};
    long[] rates = bound.partition(line, arcs, 100_000, new long[] {10 * M, 5 * M}).orElseThrow();
    assertThat((double) rates[0] / rates[1]).isCloseTo(2, within(1e-3));
    assertThat(bound.delay(line, new Route(arcs, rates), 0, 2)).isBetween(0.01999, 0.02);
    long[] floored =
        bound.partition(line, arcs, 2_500_000, new long[] {10 * M, 5 * M}).orElseThrow();
    assertThat(floored[1]).isEqualTo(2_500_000);
    assertThat(bound.delay(line, new Route(arcs, floored), 0, 2)).isBetween(0.01999, 0.02);
    assertThat(bound.within(0.009).partition(line, arcs, 100_000, new long[] {10 * M, 5 * M}))
        .isEmpty();
  }

  @Test
  void aRefusalSaysWhichDelayWouldBeMet() {
    Admission admission = admission(LADDER);
    Refusal refusal = admission.explain(bounded(0, 1, M, 0.005));
    assertThat(refusal.obstacle()).isEqualTo(Obstacle.DELAY);
    double least = Durations.seconds(refusal.delayThatFits().orElseThrow());
    assertThat(least).as("three hops of 2.4 ms and 1.2 ms").isCloseTo(0.0108, within(1.1e-4));
    assertThat(admission.decide(bounded(0, 1, M, least))).isPresent();
  }

  @Test
  void alphaRefusesWhatWouldUnbalanceTheNetwork() {
    Admission admission = new Admission(LADDER, AdmissionSettings.builder().alpha(4).build());
    Refusal refusal = admission.explain(bounded(0, 1, 6 * M, 1));
    assertThat(refusal.obstacle()).isEqualTo(Obstacle.BALANCE);
    assertThat(refusal.rateThatFits())
        .as("four arcs, each with (10/5 - 1)² = 1")
        .isCloseTo(5 * M, within(1L));
    assertThat(admission.decide(request(0, 1, 6 * M))).as("alpha is for delay bounds").isPresent();
  }

  @Test
  void expectedLoadsFollowEquationsOneAndFive() {
    Network triangle = sized(Networks.ring(3), 10);
    Admission admission =
        new Admission(
            triangle,
            AdmissionSettings.builder()
                .profile(Demands.of(List.of(Demand.of("n0", "n1", 8e6))))
                .build());
    admit(admission, request(0, 1, 2 * M));
    // Half of the candidate routes use each arc, so E = 8/2 - 2/2 + 2 = 5 on all three.
    assertThat(admission.imbalance()).isCloseTo(3 * Math.pow(5 / 8.0 - 5 / 10.0, 2), within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"FTLBR,false", "FTMIRA,false", "FTWSP,true"})
  void onlyTheWidestShortestPolicyTakesALinkThatAnotherPairNeeds(Policy policy, boolean takesIt) {
    // From 0 to 1 there are ways of one, two and three hops. The second has half of 2's ways out.
    Network network =
        Networks.changed(
            Networks.of(7, 0, 1, 0, 2, 2, 1, 0, 3, 3, 4, 4, 1, 5, 0, 6, 1, 5, 6),
            link ->
                Networks.sized(
                    link, link.id().matches("l[12]") ? 10 : link.id().equals("l0") ? 1000 : 100));
    Admission admission =
        new Admission(
            network,
            AdmissionSettings.builder()
                .policy(policy)
                .profile(Demands.of(List.of(Demand.of("n2", "n1", 15e6))))
                .build());
    Placement placement = admit(admission, request(0, 1, M));
    assertThat(
            Ints.contains(placement.backup().orElseThrow().arcs(), 4)
                || Ints.contains(placement.primary().arcs(), 4))
        .isEqualTo(takesIt);
  }

  @Property(tries = 150, seed = "1")
  void inAnEmptyNetworkItFindsTheCheapestOfAllDisjointPairs(@ForAll long seed) {
    Random random = new Random(seed);
    Network network =
        Networks.changed(
            Networks.mesh(random, 4 + random.nextInt(4)),
            link -> link.toBuilder().srlgs(ImmutableSortedSet.of()).build());
    Admission admission = admission(network);
    Request request = request(0, network.nodeCount() - 1, (1 + random.nextInt(8)) * M);
    Graph<Integer, Integer> graph = new DirectedMultigraph<>(null, null, false);
    IntStream.range(0, network.nodeCount()).forEach(graph::addVertex);
    IntStream.range(0, 2 * network.linkCount())
        .forEach(arc -> graph.addEdge(network.tail(arc), network.head(arc), arc));
    List<int[]> paths =
        Lists.transform(
            new AllDirectedPaths<>(graph).getAllPaths(0, request.target(), true, null),
            path -> Ints.toArray(path.getEdgeList()));
    OptionalDouble least =
        Lists.cartesianProduct(List.copyOf(paths), List.copyOf(paths)).stream()
            .filter(
                pair ->
                    !admission
                        .risks()
                        .of(pair.get(0))
                        .intersects(admission.risks().of(pair.get(1))))
            .flatMap(
                pair ->
                    admission
                        .route(request, pair.get(0))
                        .flatMap(primary -> admission.pair(request, primary, pair.get(1)))
                        .stream())
            .mapToDouble(admission::imbalanceWith)
            .min();
    Optional<Placement> chosen = admission.decide(request);
    assertThat(chosen.isPresent()).isEqualTo(least.isPresent());
    chosen.ifPresent(
        placement ->
            assertThat(admission.imbalanceWith(placement))
                .isLessThanOrEqualTo(1.002 * least.getAsDouble()));
  }
}
