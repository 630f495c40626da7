package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.sidestep.api.LspClaims;
import org.sidestep.engine.Networks;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.verify.LspClaim;
import org.sidestep.engine.verify.LspVerifier;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.SimulatedNetwork;

/**
 * Random adds, updates, removals, failures, drains, limits, reroutes and restarts, with every
 * promise checked after each.
 */
class ChurnTest {
  private static final LspSettings SETTINGS = LspSettings.builder().build();

  @Property(tries = 30, seed = "3", shrinking = ShrinkingMode.OFF)
  void everyPromiseHoldsAfterEveryStep(@ForAll long seed) {
    Churn churn = new Churn(new Random(seed));
    for (int step = 0; step < 40; step++) {
      churn.step();
      churn.check();
    }
    churn.edit(Edit.apply(List.of()));
    churn.check();
    assertThat(churn.manager.database().claims().count()).isZero();
    assertThat(churn.manager.state().reservations()).isEmpty();
    assertThat(churn.rules).isEqualTo(Networks.compile(churn.fabric).rules());
  }

  @Test
  void theChurnReachesEveryStateAndUsesBypasses() {
    Set<Object> seen = new HashSet<>();
    for (int seed = 0; seed < 25; seed++) {
      Churn churn = new Churn(new Random(seed));
      for (int step = 0; step < 40; step++) {
        churn.step();
        for (Lsp lsp : churn.lsps()) {
          seen.add(LspHealth.of(lsp, churn.fabric).state());
          seen.add(lsp.directions().get(0).bypasses().size());
          lsp.directions()
              .get(0)
              .withdrawal()
              .ifPresent(why -> seen.add("withdrawn " + why.state()));
        }
      }
    }
    assertThat(seen)
        .contains((Object[]) LspHealth.State.values())
        .contains(0, 1, "withdrawn DEGRADED", "withdrawn DOWN");
  }

  private static final class Churn {
    private final Random random;
    private final Fabric wiring;
    private final Store store = Store.inMemory();
    private final Set<String> down = new HashSet<>();
    private final Map<Dpid, SwitchRules> rules = new HashMap<>();
    private Collection<Lsp> installed = List.of();
    private final Set<Drain> drains = new HashSet<>();
    private FabricLimits limits = FabricLimits.none();
    private Fabric installedOn;
    private Fabric fabric;
    private LspManager manager;
    private Duration now = Duration.ZERO;
    private int port;

    Churn(Random random) {
      this.random = random;
      wiring = Fabric.conventional(Networks.mesh(random, 5 + random.nextInt(4)));
      fabric = wiring;
      installedOn = wiring;
      restart();
    }

    Collection<Lsp> lsps() {
      return manager.state().lsps().values();
    }

    void step() {
      List<String> names = manager.state().lsps().keySet().asList();
      int kind = random.nextInt(names.isEmpty() ? 4 : 18);
      if (kind < 4) {
        edit(Edit.add(SpecJson.read(spec())));
      } else if (kind == 4) {
        edit(
            SpecJson.update(
                pick(names),
                spec().retain("bandwidth", "bestEffort", "delay", "twoWay", "egress")));
      } else if (kind == 5) {
        edit(Edit.remove(pick(names)));
      } else if (kind == 6) {
        fail(pick(Protection.values()[random.nextInt(3)].failures(wiring.network())));
      } else if (kind == 7) {
        down.clear();
        review(Optional.empty());
      } else if (kind == 8) {
        Map<String, String> before =
            Maps.transformValues(manager.state().lsps(), RecordJson::write);
        restart();
        assertThat(Maps.transformValues(manager.state().lsps(), RecordJson::write))
            .as("a restart moves nothing")
            .isEqualTo(before);
      } else if (kind == 9) {
        int arc = random.nextInt(2 * wiring.network().linkCount());
        drains.add(
            random.nextBoolean()
                ? Drain.of(wiring.start(arc).dpid())
                : Drain.of(
                    LldpAdjacency.of(wiring.start(arc), wiring.start(Network.reverse(arc)))));
      } else if (kind == 10) {
        drains.clear();
      } else if (kind == 11 || kind == 12) {
        limit();
      } else if (kind == 13) {
        limits = FabricLimits.none();
      } else {
        reroute();
      }
      // Each look settles what the one before made room for.
      long revision = -1;
      for (int look = 0; revision != manager.state().revision(); look++) {
        assertThat(look).isLessThan(6);
        revision = manager.state().revision();
        review(Optional.empty());
      }
    }

    private void limit() {
      SwitchPort at = wiring.start(random.nextInt(2 * wiring.network().linkCount()));
      Map<SwitchPort, Integer> mtus = new HashMap<>(limits.linkMtus());
      SetMultimap<Dpid, Feature> refused = HashMultimap.create(limits.refused());
      if (random.nextInt(3) == 0) {
        refused.put(at.dpid(), pick(List.of(Feature.MPLS, Feature.METERS)));
      } else {
        mtus.put(at, pick(List.of(1500, 1503, 1504)));
      }
      limits = limits.toBuilder().linkMtus(mtus).refused(refused).build();
    }

    private ObjectNode spec() {
      int nodes = wiring.network().nodeCount();
      boolean guaranteed = random.nextInt(5) > 0;
      return JsonNodeFactory.instance
          .objectNode()
          .put("name", "lsp" + ++port)
          .put("from", "10.0.0.0/8")
          .put("to", "11.0.0.0/8")
          .put("protocol", "udp")
          .put("destinationPort", port)
          .put("ingress", "n" + random.nextInt(nodes))
          .put("egress", "n" + random.nextInt(nodes) + (random.nextBoolean() ? "/1" : ""))
          .put("bandwidth", guaranteed ? (1 + random.nextInt(7)) + "M" : null)
          .put("bestEffort", !guaranteed)
          .put(
              "delay",
              guaranteed && random.nextInt(3) == 0 ? (20 + random.nextInt(60)) + "ms" : null)
          .put("mtu", random.nextInt(5) == 0 ? "1496" : null)
          .put("twoWay", random.nextInt(4) == 0)
          .put("protection", pick(List.of(ProtectionLevel.values())).toString());
    }

    void edit(Edit edit) {
      LspState before = manager.state();
      try {
        manager.edit(edit, true);
        assertThat(manager.state()).as("a dry run").isEqualTo(before);
        if (manager.edit(edit, false).refused().isEmpty()) {
          return;
        }
      } catch (InvalidInputException e) {
        assertThat(e).hasMessageContaining("both ends");
      }
      assertThat(manager.state()).as("a refusal").isEqualTo(before);
    }

    /** Whatever one element takes with it, an LSP that was protected keeps its reservation. */
    private void fail(Failure failure) {
      boolean single = down.isEmpty();
      List<Lsp> before = List.copyOf(lsps());
      failure.links().forEach(link -> down.add(wiring.network().links().get(link).id()));
      review(Optional.empty());
      for (Lsp lsp : before) {
        UnidirectionalLsp direction = lsp.directions().get(0);
        if (single
            && LspHealth.of(lsp, wiring.limitedTo(limits)).state() == LspHealth.State.PROTECTED
            && Stream.of(direction.ingress(), direction.egress())
                .noneMatch(end -> failure.hasNode(wiring.node(end.dpid())))) {
          assertThat(LspHealth.of(manager.state().lsps().get(lsp.name()), fabric).state())
              .isLessThan(LspHealth.State.DEGRADED);
        }
      }
    }

    private void reroute() {
      Map<SwitchPort, Double> loads = new HashMap<>();
      for (int arc = 0; arc < 2 * fabric.network().linkCount(); arc++) {
        loads.put(fabric.start(arc), random.nextInt(3) == 0 ? fabric.network().capacity(arc) : 0);
      }
      Map<Integer, Double> rates = new HashMap<>();
      lsps().forEach(lsp -> lsp.directions().forEach(direction -> rates.put(direction.id(), 1e6)));
      review(Optional.of(Readings.of(loads, rates)));
    }

    private void restart() {
      manager = new LspManager(store, state -> {}, line -> {});
      manager.review(fabric, SETTINGS, Optional.empty(), now);
    }

    private void review(Optional<Readings> readings) {
      fabric =
          Networks.rewired(
              wiring, link -> Optional.of(link).filter(kept -> !down.contains(kept.id())));
      fabric = View.empty().draining(drains).marked(fabric).limitedTo(limits);
      now = now.plusSeconds(1);
      manager.review(fabric, SETTINGS, readings, now);
    }

    void check() {
      install();
      SimulatedNetwork switches = new SimulatedNetwork(fabric, rules, Set.of());
      List<LspClaim> claims = LspClaims.of(lsps(), fabric);
      assertThat(claims)
          .hasSize(
              (int)
                  lsps().stream()
                      .flatMap(lsp -> lsp.directions().stream())
                      .filter(UnidirectionalLsp::isCarried)
                      .count());
      assertThat(LspVerifier.verify(switches, claims, true).violations()).isEmpty();
      for (LspClaim claim : claims) {
        Set<Integer> any =
            random.ints(3, 0, fabric.network().linkCount()).boxed().collect(toImmutableSet());
        assertThat(
                switches
                    .trace(claim.from(), claim.packet(), Optional.of(claim.to()), any)
                    .outcome())
            .isNotIn(Outcome.LOOP, Outcome.MISDELIVERED);
      }
      new Promises(fabric, manager.state()).check();
      for (Map.Entry<Dpid, Feature> refused : limits.refused().entries()) {
        SwitchRules held = rules.get(refused.getKey());
        if (refused.getValue() == Feature.METERS) {
          assertThat(held.meters()).isEmpty();
        } else {
          assertThat(held.flows().values() + " " + held.groups().values()).doesNotContain("mpls");
        }
      }
      assertThat(manager.database().claims().count())
          .isEqualTo(
              lsps().stream()
                  .flatMap(lsp -> lsp.directions().stream())
                  .mapToInt(direction -> 2 + direction.paths().size())
                  .sum());
    }

    /**
     * Switch by switch in a random order. What worked before and is still wanted must work
     * throughout.
     */
    private void install() {
      Program program =
          Networks.compile(fabric).with(lsps(), fabric, SwitchTags.of(fabric), Program.empty());
      List<LspClaim> wanted = LspClaims.of(lsps(), fabric);
      List<LspClaim> kept =
          LspClaims.of(installed, fabric).stream()
              .filter(
                  claim ->
                      fabric.network().equals(installedOn.network())
                          && wanted.stream()
                              .anyMatch(
                                  other ->
                                      other.packet().equals(claim.packet())
                                          && other.to().equals(claim.to())))
              .collect(toImmutableList());
      for (Step step : UpdateOrder.steps(rules, program)) {
        List<Dpid> order = new ArrayList<>(step.changes().keySet());
        Collections.shuffle(order, random);
        for (Dpid dpid : order) {
          rules.put(
              dpid, rules.getOrDefault(dpid, SwitchRules.none()).after(step.changes().get(dpid)));
          SimulatedNetwork switches =
              kept.isEmpty()
                  ? null
                  : new SimulatedNetwork(fabric.limitedTo(FabricLimits.none()), rules, Set.of());
          kept.forEach(
              claim ->
                  assertThat(
                          switches
                              .trace(
                                  claim.from(), claim.packet(), Optional.of(claim.to()), Set.of())
                              .outcome())
                      .isEqualTo(Outcome.DELIVERED));
        }
      }
      installed = lsps();
      installedOn = fabric;
    }

    private <T> T pick(List<T> all) {
      return all.get(random.nextInt(all.size()));
    }
  }
}
