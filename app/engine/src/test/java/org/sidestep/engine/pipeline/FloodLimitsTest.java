package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSetMultimap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;

class FloodLimitsTest {
  private static final Fabric RING = Fabric.conventional(Networks.ring(5));
  private static final FabricLimits LIMITED =
      FabricLimits.none().toBuilder().floodLimit(2000).build();

  @Test
  void aFloodPassesOneMeterAndKnownUnicastNone() {
    Map<Dpid, SwitchRules> rules = Networks.compile(RING.limitedTo(LIMITED)).rules();
    Host from = RING.hosts().get(0);

    for (Mac to : List.of(Mac.broadcast(), Mac.of(0x0a00_0000_0099L))) {
      assertThat(metersPassed(rules, from, to))
          .containsExactly(
              Meter.of(32_768 + from.location().port(), Meter.Unit.PACKETS, 2000, 6000));
    }
    assertThat(metersPassed(rules, from, RING.hosts().get(2).mac())).isEmpty();
  }

  @Test
  void theLimitsGoInLastSoARefusalLeavesAllOtherRulesInPlace() {
    Map<Dpid, SwitchRules> held = new HashMap<>();
    List<Step> steps = UpdateOrder.steps(held, Networks.compile(RING.limitedTo(LIMITED)));

    for (Step step : steps.subList(0, steps.size() - 2)) {
      step.changes()
          .forEach(
              (dpid, changes) ->
                  held.put(dpid, held.getOrDefault(dpid, SwitchRules.none()).after(changes)));
    }

    Networks.compile(RING)
        .rules()
        .forEach(
            (dpid, unlimited) ->
                assertThat(held.get(dpid).flows()).containsAllEntriesOf(unlimited.flows()));
    assertThat(held.values()).allMatch(rules -> rules.meters().isEmpty());
    assertThat(metersPassed(held, RING.hosts().get(0), Mac.broadcast())).isEmpty();
  }

  @Test
  void aSwitchThatRefusesMetersGetsTheRulesOfNoLimit() {
    Dpid meterless = RING.dpid(1);
    FabricLimits limits =
        LIMITED.toBuilder()
            .refused(ImmutableSetMultimap.of(meterless, Feature.FLOOD_METERS))
            .build();

    Map<Dpid, SwitchRules> rules = Networks.compile(RING.limitedTo(limits)).rules();

    assertThat(rules.get(meterless)).isEqualTo(Networks.compile(RING).rules().get(meterless));
    assertThat(rules.get(RING.dpid(0)).meters()).hasSize(1);
  }

  @Test
  void portsWithHugeNumbersGetMetersOfTheirOwnAndMoveNoOtherPortsMeter() {
    List<SwitchPort> ports =
        IntStream.of(1, 2, 32_769, Integer.MAX_VALUE)
            .mapToObj(port -> SwitchPort.of(Dpid.of(1), port))
            .collect(toImmutableList());
    Fabric fabric =
        new Fabric(Fabric.conventional(Networks.of(1)).network(), List.of(), ports, List.of());

    SwitchRules rules = Networks.compile(fabric.limitedTo(LIMITED)).rules().get(Dpid.of(1));

    assertThat(rules.meters().keySet()).containsExactly(32_769, 32_770, 32_771, 65_535);
  }

  private static List<Meter> metersPassed(Map<Dpid, SwitchRules> rules, Host from, Mac to) {
    Trace trace =
        new SimulatedNetwork(RING, rules, Set.of())
            .trace(from.location(), Packet.of(from.mac(), to, List.of()), Set.of());
    assertThat(trace.outcome()).isEqualTo(Outcome.DELIVERED);
    return trace.hops().stream()
        .flatMap(
            hop ->
                hop.flows().stream()
                    .flatMapToInt(flow -> flow.meter().stream())
                    .mapToObj(rules.get(hop.in().dpid()).meters()::get))
        .collect(toImmutableList());
  }
}
