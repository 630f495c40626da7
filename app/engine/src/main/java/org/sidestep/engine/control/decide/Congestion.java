package org.sidestep.engine.control.decide;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.observe.Poller;
import org.sidestep.engine.detour.DetourPolicy;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.rules.SwitchRules;

/** Joins the counters to the detour policy, and keeps what the policy wants. */
final class Congestion {
  private final LoopContext loop;
  private final Poller poller;
  private final DetourPolicy policy = new DetourPolicy();
  private Optional<CompiledRoutes> followed = Optional.empty();
  private Detours wanted = Detours.none();
  private boolean adopting;
  private TrafficStatus traffic = TrafficStatus.of(ImmutableMap.of(), ImmutableList.of());

  Congestion(LoopContext loop, Poller poller) {
    this.loop = loop;
    this.poller = poller;
  }

  Map<SwitchPort, Double> undetouredLoads(DetourSettings settings) {
    return policy.undetouredLoads(poller.sinceRestart(), settings);
  }

  /**
   * Wants the detours that the switches hold, so that the first update leaves them in place. The
   * policy takes them over once there is a plan to check them against.
   */
  void adopt(Map<Dpid, SwitchRules> installed, DetourSettings settings) {
    adopting = true;
    wanted =
        Detours.installed(
            settings.limit(), settings.mode() == DetourSettings.Mode.OFF ? Map.of() : installed);
  }

  /**
   * Takes in a round of counters.
   *
   * @param installed whether the switches hold the plan. While they do not, nothing is decided
   */
  void review(CompiledRoutes plan, boolean installed, DetourSettings settings) {
    if (!followed.equals(Optional.of(plan))) {
      followed = Optional.of(plan);
      policy.follow(plan.fabric(), plan.tables(), plan.failureZone());
    }
    List<String> news = new ArrayList<>();
    if (adopting && !plan.isEmpty()) {
      adopting = false;
      news.addAll(policy.adopt(wanted));
    }
    news.addAll(policy.enforce(settings, loop.now()));
    if (installed) {
      news.addAll(policy.decide(poller.sinceRestart(), settings, loop.now()));
    }
    news.forEach(why -> loop.events().add(Event.Kind.DETOUR, why));
    wanted = policy.wanted(settings);
    traffic = TrafficStatus.of(poller.loads(), policy.describe(poller));
  }

  Detours wanted() {
    return wanted;
  }

  /** Whether the wanted detours keep off what a fabric avoids. */
  boolean heeds(Fabric fabric) {
    return wanted.slices().isEmpty()
        || followed.filter(plan -> plan.fabric().hasTopologyOf(fabric)).isPresent();
  }

  TrafficStatus traffic() {
    return traffic;
  }
}
