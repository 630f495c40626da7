package org.sidestep.engine.lsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableSetMultimap;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.lsp.LspHealth.State;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.store.Store;

/** LSPs on links that are too small, and through switches that refuse features. */
class PathRequirementsTest {
  /** From 0 to 1 there are three ways: l0, l1 and l2 through 2, and l3 to l5 through 3 and 4. */
  private final Fabric wiring =
      Fabric.conventional(
          Networks.changed(
              Networks.of(5, 0, 1, 0, 2, 2, 1, 0, 3, 3, 4, 4, 1),
              link -> Networks.sized(link, 10)));

  private final Store store = Store.inMemory();
  private LspManager manager = new LspManager(store, state -> {}, line -> {});
  private Fabric fabric = wiring;
  private boolean measured = true;
  private Duration now = Duration.ZERO;

  @Test
  void bothPathsKeepOffALinkThatIsTooSmallInEitherDirection() {
    limit(small(1503, 0));
    add(voice());
    assertThat(paths()).isEqualTo("n0 > n2 > n1, n0 > n3 > n4 > n1");
    assertThat(health().state()).isEqualTo(State.PROTECTED);
    assertThat(lsp().warnings(fabric)).isEmpty();
  }

  @Test
  void withNoPathThatFitsItHasNoRulesUntilOneDoes() {
    limit(small(1500, 0, 1, 3));
    add(voice());
    assertThat(health().state()).isEqualTo(State.DEGRADED);
    assertThat(health().cause().get()).contains("link l0 has an MTU of 1500", "1508", "--mtu 1492");
    assertThat(hasRules()).isFalse();
    assertThat(manager.state().reservations()).isNotEmpty();

    limit(small(1500, 0, 1));
    assertThat(paths()).startsWith("n0 > n3 > n4 > n1");
    assertThat(health().state()).isEqualTo(State.UNPROTECTED);
    assertThat(health().cause().get())
        .startsWith("no backup can carry all of its packets, as link l0");
    assertThat(hasRules()).isTrue();

    limit(small(1504, 0, 1));
    assertThat(health().state()).isEqualTo(State.PROTECTED);
    limit(small(1500, 0, 1, 3));
    assertThat(hasRules()).isFalse();
  }

  @Test
  void aBackupThatIsTooSmallIsNoReasonToRefuseItButNoProtectionEither() {
    limit(small(1500, 1, 3));
    add(voice());
    assertThat(paths()).isEqualTo("n0 > n1, n0 > n2 > n1");
    assertThat(health().state()).isEqualTo(State.UNPROTECTED);
    assertThat(
            manager
                .edit(Edit.add(SpecJson.read(voice().put("name", "b").put("dscp", 1))), true)
                .refused())
        .hasValueSatisfying(refusal -> assertThat(refusal.getValue().reason()).contains("4 Mb/s"));
  }

  @Test
  void smallerPacketsMayBeDeclaredForOneLspOrForAllHosts() {
    limit(small(1500, 0, 1, 3));
    add(voice().put("mtu", 1497));
    assertThat(hasRules()).isFalse();
    manager.edit(SpecJson.update("voice", voice().put("mtu", 1496)), false);
    assertThat(health().state()).isEqualTo(State.PROTECTED);
    assertThat(RecordJson.read(RecordJson.write(lsp())).spec().mtu()).contains(1496);
    manager.edit(SpecJson.update("voice", voice().putNull("mtu")), false);
    assertThat(hasRules()).isFalse();
    limit(small(1500, 0, 1, 3).usualHostMtu(1400));
    assertThat(health().state()).isEqualTo(State.PROTECTED);
    assertThatThrownBy(() -> SpecJson.read(voice().put("mtu", 100)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("mtu: '100' is not a whole number from 576");
  }

  @Test
  void jumboFramesCountOnlyIfBothEndsTakeThem() {
    SwitchPort first = SwitchPort.of(wiring.dpid(0), 1);
    limit(small(9000, 0, 1, 3).hostMtus(Map.of(first, 9000)));
    add(voice());
    assertThat(health().state()).isEqualTo(State.PROTECTED);
    limit(
        small(9000, 0, 1, 3).hostMtus(Map.of(first, 9000, SwitchPort.of(wiring.dpid(1), 1), 9000)));
    assertThat(hasRules()).isFalse();
  }

  @Test
  void noTrafficIsPutOnLinksThatAreNotMeasuredEvenAfterARestartButFailuresAreMended() {
    measured = false;
    limit(small(0));
    add(voice());
    assertThat(health().cause().get()).contains("still being measured");
    manager = new LspManager(store, state -> {}, line -> {});
    manager.open();
    assertThat(hasRules()).isFalse();
    limit(small(0));
    assertThat(hasRules()).isFalse();
    measured = true;
    limit(small(0));
    assertThat(hasRules()).isTrue();

    measured = false;
    fabric =
        Networks.rewired(wiring, link -> Optional.of(link).filter(up -> !up.id().equals("l0")));
    review();
    assertThat(paths()).isEqualTo("n0 > n2 > n1, n0 > n3 > n4 > n1");
    assertThat(health().state()).isEqualTo(State.PROTECTED);
  }

  @Test
  void aPartialPathNeedsRoomForTwoLabels() {
    limit(small(1507, 1));
    add(voice());
    now = now.plusSeconds(10);
    Map<SwitchPort, Double> loads = new HashMap<>();
    for (int arc = 0; arc < 12; arc++) {
      loads.put(wiring.start(arc), arc == 0 ? 10e6 : 0);
    }
    Readings readings = Readings.of(loads, Map.of(direction().id(), 4e6));
    manager.review(fabric, LspSettings.builder().build(), Optional.of(readings), now);
    assertThat(manager.database().reservations().get().describe(direction().taken()))
        .isEqualTo("n0 > n3 > n4 > n1");
    limit(small(1507, 1, 4));
    assertThat(direction().bypasses()).isEmpty();
  }

  @Test
  void pathsKeepOffASwitchWithoutMplsAndAnEndWithoutItLeavesNoRules() {
    limit(refusing(2, Feature.MPLS));
    add(voice());
    assertThat(paths()).isEqualTo("n0 > n1, n0 > n3 > n4 > n1");
    limit(refusing(1, Feature.MPLS));
    assertThat(health())
        .isEqualTo(
            LspHealth.of(State.DOWN, "its packets take the fabric, as switch n1 refuses MPLS"));
    assertThat(hasRules()).isFalse();
    limit(small(0));
    assertThat(health().state()).isEqualTo(State.PROTECTED);
  }

  @Test
  void onlyTheHeadOfAReservationNeedsMeters() {
    limit(refusing(1, Feature.METERS));
    add(voice());
    assertThat(health().state()).isEqualTo(State.PROTECTED);
    manager.edit(SpecJson.update("voice", voice().put("twoWay", true)), false);
    assertThat(health().cause().get()).contains("switch n1 refuses meters");
    assertThat(hasRules()).isFalse();
    manager.edit(
        SpecJson.update("voice", voice().putNull("bandwidth").put("bestEffort", true)), false);
    assertThat(health().state()).isEqualTo(State.PROTECTED);
  }

  @Test
  void aReservationThroughASwitchWithoutQueuesGetsAWarning() {
    limit(refusing(2, Feature.QUEUES));
    add(voice());
    assertThat(lsp().warnings(fabric))
        .singleElement()
        .asString()
        .startsWith("switch n2 refuses queues");
    limit(refusing(1, Feature.QUEUES));
    assertThat(lsp().warnings(fabric)).as("the egress sends on no link").isEmpty();
  }

  private static ObjectNode voice() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("name", "voice")
        .put("from", "10.0.0.0/8")
        .put("to", "11.0.0.0/8")
        .put("ingress", "n0")
        .put("egress", "n1")
        .put("bandwidth", "6M");
  }

  /** Limits the second direction of each of these links. */
  private FabricLimits.Builder small(int mtu, int... links) {
    Map<SwitchPort, Integer> mtus = new HashMap<>();
    for (int link : links) {
      mtus.put(wiring.start(2 * link + 1), mtu);
    }
    return FabricLimits.none().toBuilder().linkMtus(mtus);
  }

  private FabricLimits.Builder refusing(int node, Feature feature) {
    return FabricLimits.none().toBuilder()
        .refused(ImmutableSetMultimap.of(wiring.dpid(node), feature));
  }

  private void limit(FabricLimits.Builder limits) {
    fabric = wiring.limitedTo(limits.build());
    review();
  }

  private void review() {
    manager.review(fabric, measured, LspSettings.builder().build(), Optional.empty(), now);
  }

  private void add(ObjectNode spec) {
    assertThat(manager.edit(Edit.add(SpecJson.read(spec)), false).refused()).isEmpty();
  }

  private Lsp lsp() {
    return manager.state().lsps().get("voice");
  }

  private UnidirectionalLsp direction() {
    return lsp().directions().get(0);
  }

  private LspHealth health() {
    return LspHealth.of(lsp(), fabric);
  }

  private String paths() {
    Reservations reservations = manager.database().reservations().get();
    return reservations.describe(direction().active().get().spans())
        + ", "
        + reservations.describe(direction().backup().get().spans());
  }

  private boolean hasRules() {
    Program bare = Networks.compile(fabric);
    return !bare.with(
            manager.state().lsps().values(), fabric, SwitchTags.of(fabric), Program.empty())
        .rules()
        .equals(bare.rules());
  }
}
