package org.sidestep.engine.control.decide;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.control.Calls;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.EventLog;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.observe.Poller;
import org.sidestep.engine.detour.DetourPolicy;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.detour.Measurements;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.telemetry.PortCounters;

/** Joins the counters to the detour policy, and keeps what the policy wants. */
public final class Congestion {
  /** A link that carries this much of its capacity may drop discovery probes. */
  private static final double BUSY = 0.5;

  private final EventLog events;
  private final Poller poller;
  private final DetourPolicy policy = new DetourPolicy();
  private Plan followed = Plan.empty();
  private Detours wanted = Detours.none();
  private TrafficStatus traffic = TrafficStatus.of(ImmutableMap.of(), ImmutableList.of());

  public Congestion(Dataplane dataplane, Calls calls, EventLog events, Runnable onRound) {
    this.events = events;
    this.poller = new Poller(dataplane, calls, onRound);
  }

  /** {@code heads} has the number of LSPs that start at each switch. */
  public void poll(View view, Set<Dpid> connected, Map<Dpid, Long> heads) {
    poller.poll(view.fabric(), connected, wanted.slices().keySet(), heads);
  }

  /** What was counted since traffic was last moved. */
  public Measurements measurements() {
    return poller.sinceRestart();
  }

  public Optional<PortCounters> counters(Dpid dpid) {
    return poller.counters(dpid);
  }

  public Map<SwitchPort, Double> undetouredLoads(DetourSettings settings) {
    return policy.undetouredLoads(poller.sinceRestart(), settings);
  }

  /**
   * Takes in a round of counters.
   *
   * @param installed whether the switches hold the plan. While they do not, nothing is decided
   */
  public void review(Plan plan, boolean installed, DetourSettings settings, Duration now) {
    if (!plan.equals(followed)) {
      followed = plan;
      policy.follow(plan.fabric(), plan.tables(), plan.failureZone());
    }
    List<String> news = new ArrayList<>(policy.enforce(settings, now));
    if (installed) {
      news.addAll(policy.decide(poller.sinceRestart(), settings, now));
    }
    news.forEach(why -> events.add(Event.Kind.DETOUR, why));
    wanted = policy.wanted(settings);
    traffic = TrafficStatus.of(poller.loads(), policy.describe(poller));
  }

  /** Says that traffic has just been moved, so that what was counted until now is no guide. */
  public void trafficMoved() {
    poller.restart();
  }

  public Detours wanted() {
    return wanted;
  }

  /** Whether the wanted detours keep off what a fabric avoids. */
  public boolean heeds(Fabric fabric) {
    return wanted.slices().isEmpty() || followed.fabric().hasWaysOf(fabric);
  }

  public TrafficStatus traffic() {
    return traffic;
  }

  /**
   * The directions of working links that are busy at both ends, which proves them as a probe does.
   */
  public Set<LldpAdjacency> busy(Fabric fabric) {
    Set<LldpAdjacency> busy = new HashSet<>();
    for (int arc = 0; arc < 2 * fabric.network().linkCount(); arc++) {
      double least = BUSY * fabric.network().capacity(arc);
      LldpAdjacency ends = LldpAdjacency.of(fabric.start(arc), fabric.start(Network.reverse(arc)));
      if (poller.load(ends.from()).filter(load -> load.carried() >= least).isPresent()
          && poller.load(ends.to()).filter(load -> load.received() >= least).isPresent()) {
        busy.add(ends);
      }
    }
    return busy;
  }
}
