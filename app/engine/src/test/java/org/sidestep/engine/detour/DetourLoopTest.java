package org.sidestep.engine.detour;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.sidestep.engine.control.FluidTraffic.delivered;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.api.Api;
import org.sidestep.api.Replies;
import org.sidestep.api.answer.DetoursAnswer;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.FluidTraffic.Stream;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.detour.DetourSettings.Mode;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.SwitchRules;

/** The whole control loop against constant-rate flows, on links of 10 Mb/s. */
class DetourLoopTest {
  private FakeNetwork network = tenMegabit(Networks.ring(3));

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void relievesOverloadSettlesAndReturns(boolean queues) {
    network.traffic.queues = queues;
    network.run(1000);
    Map<Dpid, SwitchRules> quiet = Map.copyOf(network.rules);
    List<Stream> flows = start(0, 2, 14);

    network.run(1000);
    assertThat(delivered(flows)).isGreaterThan(0.999);
    assertThat(network.verify(1).ok()).isTrue();
    assertThat(network.verify(1).trafficClasses()).isGreaterThan(1);
    assertSettles();
    // Just enough: one flow fewer would leave the link above its target.
    assertThat(flows).filteredOn(flow -> flow.path().size() == 3).hasSizeBetween(9, 11);

    network.traffic.stopAll();
    network.run(15_000);
    assertThat(network.rules).isEqualTo(quiet);
    assertThat(network.controller.snapshot().traffic().detours()).isEmpty();
  }

  @Property(tries = 12, seed = "14", shrinking = ShrinkingMode.OFF)
  void anyMixOfFlowsSettlesWithoutLoopsOrMoreLoss(@ForAll long seed) {
    Random random = new Random(seed);
    network = tenMegabit(Networks.of(5, 0, 1, 1, 2, 2, 3, 3, 4, 4, 0, 0, 2, 1, 3));
    network.traffic.queues = random.nextBoolean();
    configure(Mode.OFF);
    List<Stream> flows = new ArrayList<>();
    for (int pair = 0; pair < 4; pair++) {
      int from = random.nextInt(5);
      int to = (from + 1 + random.nextInt(4)) % 5;
      flows.addAll(
          start(from, to, 2 + 12 * random.nextDouble(), i -> random.nextInt(65_536), i -> 80));
    }
    network.run(1000);
    double without = delivered(flows);
    configure(Mode.ALWAYS);

    network.run(20_000);
    assertSettles();
    assertThat(delivered(flows)).isGreaterThan(without - 0.01);
    assertThat(network.verify(0).ok()).isTrue();
  }

  @Test
  void splitsFlowsThatDifferOnlyInTheirDestinationPort() {
    List<Stream> flows = start(0, 2, 14, i -> 5000, i -> 40_000 + i);

    network.run(12_000);

    assertThat(delivered(flows)).isGreaterThan(0.999);
    assertSettles();
  }

  @ParameterizedTest
  @EnumSource(Protection.class)
  void aRestartedControllerKeepsTheDetoursAndWithdrawsThemLater(Protection protection) {
    network = tenMegabit(Networks.of(5, 0, 1, 1, 2, 2, 3, 3, 4, 4, 0, 0, 2, 1, 3));
    Settings settings = network.settings().protection(protection).build();
    network.controller.configure(settings);
    network.run(1000);
    Map<Dpid, SwitchRules> quiet = Map.copyOf(network.rules);
    // With one source port, slices must be cut before any can move.
    List<Stream> flows = start(0, 2, 14, i -> 5000, i -> 40_000 + i);
    network.run(30_000);
    int changed = network.rulesChanged;

    network.restart(settings);
    network.run(20_000);

    assertThat(network.rulesChanged).isEqualTo(changed);
    assertThat(delivered(flows)).isGreaterThan(0.999);
    assertThat(reasons())
        .containsExactly("link l5 from n0 keeps the detours that its switch holds");
    network.traffic.stopAll();
    network.run(15_000);
    assertThat(network.rules).isEqualTo(quiet);
  }

  @Test
  void aRestartWithDetoursOffRemovesThem() {
    Map<Dpid, SwitchRules> quiet = Map.copyOf(network.rules);
    start(0, 2, 14);
    network.run(5000);

    network.restart(
        network.settings().detours(DetourSettings.builder().mode(Mode.OFF).build()).build());
    network.run(5000);

    assertThat(network.rules).isEqualTo(quiet);
  }

  @Test
  void aRestartDropsTheDetoursWhoseBackupPathIsGone() {
    List<Stream> flows = start(0, 2, 14);
    network.run(5000);
    assertThat(installedDetours().detoured()).isNotEmpty();

    network.cut(1);
    network.restart();
    network.run(20_000);

    assertThat(installedDetours()).isEqualTo(Detours.none());
    assertThat(flows).allMatch(flow -> flow.path().size() == 2);
    assertThat(network.verify(0).ok()).isTrue();
  }

  @Test
  void slicesThatWereOnlyPartlyInstalledAreNotReadBack() {
    start(0, 2, 14);
    network.run(5000);
    Map.Entry<Dpid, FlowKey> slice = installedDetours().detoured().iterator().next();
    SwitchRules rules = network.rules.get(slice.getKey());

    network.rules.put(
        slice.getKey(),
        rules.after(Changes.builder().remove(rules.flows().get(slice.getValue())).build()));

    assertThat(installedDetours().detoured()).isEmpty();
  }

  @Test
  void adoptedDetoursPauseIfAnEntryOnTheirPathIsNotInstalled() {
    start(0, 2, 14);
    Snapshot snapshot = network.run(5000);
    Detours detours = installedDetours();
    Map<Dpid, SwitchRules> held = new HashMap<>(network.rules);
    Supplier<Detours> adopted =
        () ->
            detours.pausedWhereChanged(
                held, snapshot.view().tags(), snapshot.plan().fabric(), snapshot.plan().tables());

    assertThat(adopted.get()).isEqualTo(detours);
    held.remove(network.wiring.dpid(1));
    assertThat(adopted.get().detoured()).isEmpty();
  }

  @Test
  void leavesOneLargeFlowOnItsOwnPath() {
    Stream flow = network.traffic.start(0, 2, 0, 80, 12);

    network.run(10_000);

    assertSettles();
    assertThat(flow.path()).containsExactly("n0", "n2");
    assertThat(reasons()).anyMatch(reason -> reason.contains("no flow would fare better"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theBackupLinksOwnTrafficIsNeitherHarmedNorMoved(boolean queues) {
    network.traffic.queues = queues;
    List<Stream> flows = start(0, 2, 18);
    network.run(5000);
    List<Stream> own = start(1, 2, 7);

    network.run(10_000);

    assertSettles();
    assertThat(delivered(own)).isGreaterThan(0.999);
    assertThat(own).allMatch(flow -> flow.path().size() == 2);
    assertThat(delivered(flows)).isGreaterThan(0.6);
  }

  @Test
  void onFailureDetoursOnlyWhereAFailuresTrafficPassesAndThenStops() {
    // Three ways from n0 to n3: direct, by n1 and by n2.
    network = tenMegabit(Networks.of(4, 0, 3, 0, 1, 1, 3, 0, 2, 2, 3));
    configure(Mode.ON_FAILURE);
    List<Stream> flows = start(0, 3, 14);
    network.run(5000);
    assertThat(delivered(flows)).isCloseTo(10 / 14.0, within(0.001));

    network.cut(0);
    network.run(2000);
    assertThat(delivered(flows)).isGreaterThan(0.999);

    network.restore(0);
    network.run(7000);
    assertThat(network.controller.snapshot().traffic().detours()).isEmpty();
    assertThat(reasons())
        .anyMatch(
            reason ->
                reason.contains("no failure's traffic passes")
                    || reason.contains("overload is over"));
  }

  @Test
  void recurringBurstsStopCostingRuleChanges() {
    int before = 0;
    for (int burst = 0; burst < 10; burst++) {
      before = burst == 5 ? network.rulesChanged : before;
      start(0, 2, 10);
      network.run(600);
      network.traffic.stopAll();
      network.run(8000);
    }

    assertThat(before).isPositive().isEqualTo(network.rulesChanged);
  }

  @Test
  void aBurstOnTheBackupPathCallsNothingBack() {
    network.traffic.queues = false;
    start(0, 2, 14);
    network.run(10_000);
    List<Stream> burst = start(1, 2, 9);
    network.run(300);
    burst.forEach(network.traffic::stop);

    network.run(5000);

    assertThat(reasons()).noneMatch(reason -> reason.contains("calling back"));
  }

  @Test
  void turningDetoursOffBringsAllFlowsBack() {
    List<Stream> flows = start(0, 2, 14);
    network.run(2000);
    configure(Mode.OFF);

    network.run(1000);

    assertThat(flows).allMatch(flow -> flow.path().size() == 2);
  }

  @Test
  void aSaturatedLinkThatDropsProbesIsNotDeclaredDead() {
    configure(Mode.OFF);
    start(0, 2, 30);
    network.run(1000);
    network.adjacencies.remove(network.ends(2).reversed());
    assertThat(network.run(5000).view().fabric().network().linkCount()).isEqualTo(3);

    network.traffic.stopAll();
    assertThat(network.run(2000).view().fabric().network().linkCount()).isEqualTo(2);
  }

  @Test
  void theOperatorSeesLoadShareAndReason() {
    network.traffic.queues = false;
    start(0, 2, 14);
    network.run(10_000);
    Api api = new Api(network.controller);

    JsonNode load = Replies.json(api.get("links", Map.of())).path("links").get(1).path("load");
    assertThat(load.path("utilization").asDouble()).isBetween(0.7, 0.95);
    assertThat(load.path("detouredShare").asDouble()).isBetween(0.35, 0.5);
    assertThat(load.path("drops").isNull()).isTrue();
    assertThat(Replies.text(DetoursAnswer.class, Replies.json(api.get("detours", Map.of()))))
        .containsPattern("l2 +n0 +\\d+% .* l0 l1 +offered");
  }

  @Test
  void refusesSettingsThatMakeNoSense() {
    assertThatThrownBy(() -> DetourSettings.builder().target(0.96).build())
        .hasMessageContaining("below the overload threshold (95%)");
    assertThatThrownBy(() -> DetourSettings.builder().overload(95).build())
        .hasMessageContaining("at most 100%");
    assertThatThrownBy(() -> DetourSettings.builder().pollPeriod(Duration.ZERO).build())
        .hasMessageContaining("poll period");
    assertThatThrownBy(() -> DetourSettings.builder().holdDown(Duration.ZERO).build())
        .hasMessageContaining("hold-down");
    assertThatThrownBy(() -> DetourSettings.builder().limit(4).build())
        .hasMessageContaining("from 1 to 3");
    assertThatThrownBy(() -> Mode.parse("sometimes")).hasMessageContaining("on-failure");
    assertThat(DetourSettings.parseThreshold("90 %"))
        .isEqualTo(DetourSettings.parseThreshold("0.9"));
  }

  /** After a while, nothing changes for a long time. */
  private void assertSettles() {
    network.run(15_000);
    int before = network.rulesChanged;
    network.run(20_000);
    assertThat(network.rulesChanged).as("%s", String.join("\n", reasons())).isEqualTo(before);
  }

  private Detours installedDetours() {
    return Detours.installed(3, network.rules);
  }

  private List<String> reasons() {
    return network.controller.events().stream()
        .filter(event -> event.kind() == Event.Kind.DETOUR)
        .map(Event::message)
        .collect(toImmutableList());
  }

  private List<Stream> start(int from, int to, double megabits) {
    return start(from, to, megabits, i -> 40_000 + i, i -> 5000);
  }

  private List<Stream> start(
      int from,
      int to,
      double megabits,
      IntUnaryOperator sourcePort,
      IntUnaryOperator destinationPort) {
    return IntStream.range(0, 24)
        .mapToObj(
            i ->
                network.traffic.start(
                    from,
                    to,
                    sourcePort.applyAsInt(i),
                    destinationPort.applyAsInt(i),
                    megabits / 24))
        .collect(toImmutableList());
  }

  private void configure(Mode mode) {
    network.controller.configure(
        network.settings().detours(DetourSettings.builder().mode(mode).build()).build());
  }

  private static FakeNetwork tenMegabit(Network topology) {
    Direction ten = Direction.of(1, Optional.of(Bandwidth.parse("10M")));
    FakeNetwork network =
        new FakeNetwork(
            Networks.rewired(
                    Fabric.conventional(topology),
                    link -> Optional.of(link.toBuilder().both(ten).build()))
                .network());
    network.run(2000);
    return network;
  }
}
