package org.sidestep.engine.control.decide;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import org.sidestep.engine.control.Activity;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.control.observe.Poller;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.store.Store;

/** Decides the routing, the detours and the LSPs that are wanted for a view of the network. */
public final class Decider {
  private final LoopContext loop;
  private final Installed installed;
  private final Poller counters;
  private final OperatorChanges changes;
  private final LspLoop lsps;
  private final Plans plans;
  private final Drains drains;
  private final Congestion congestion;

  public Decider(LoopContext loop, Store store, Installed installed, Poller counters) {
    this.loop = loop;
    this.installed = installed;
    this.counters = counters;
    changes = new OperatorChanges(loop);
    lsps = new LspLoop(loop, store, changes);
    plans = new Plans(loop, store, changes);
    drains = new Drains(loop, store, changes);
    congestion = new Congestion(loop, counters);
  }

  /** Starts to read the store. */
  public void start() {
    lsps.start();
    plans.start();
    drains.start();
  }

  /** Whether the store has been read. Until then, any rule or path may be one that is wanted. */
  public boolean opened() {
    return lsps.wanted().opened() && plans.opened() && drains.opened();
  }

  public LspLoop lsps() {
    return lsps;
  }

  public Plans plans() {
    return plans;
  }

  public Drains drains() {
    return drains;
  }

  public TrafficStatus traffic() {
    return congestion.traffic();
  }

  /** Reads the counters that the detours and the LSPs are decided by. */
  public void poll(Fabric fabric) {
    counters.poll(
        fabric, installed.rules().keySet(), congestion.wanted().slices().keySet(), lsps.heads());
  }

  /** Takes in a round of counters. {@code reached} says whether the switches hold the plan. */
  public void reviewTraffic(CompiledRoutes plan, boolean reached, Settings settings) {
    congestion.review(plan, reached, settings.detours());
    lsps.measure(
        counters.sinceRestart(),
        () -> congestion.undetouredLoads(settings.detours()),
        settings.lsps().rerouting().interval());
  }

  /**
   * Fits the LSPs and the routing to a view. Before the first plan, it adopts installed detours.
   */
  public void review(View view, CompiledRoutes plan, Settings settings) {
    if (plan.isEmpty()) {
      congestion.adopt(installed.rules(), settings.detours());
    }
    if (drains.opened() || !lsps.wanted().opened()) {
      lsps.review(view, settings);
    }
    plans.review(view, settings);
    loop.activity().want(Activity.Cause.TOPOLOGY, view.fabric().network());
    loop.activity().want(Activity.Cause.CONGESTION, congestion.wanted().detoured());
    loop.activity().want(Activity.Cause.LSP, lsps.wanted().revision());
  }

  /** What has been decided so far. */
  public Target target(View view, Settings settings) {
    return Target.of(
        view,
        plans.wanted(),
        congestion.wanted().allowedBy(view.fabric().limits()),
        settings.detours().mode(),
        lsps.wanted());
  }

  /** Says that the switches hold a plan. */
  public void confirm(CompiledRoutes plan) {
    lsps.confirm(plan.lsps(), plan.fabric().network());
    plans.confirm(plan.routing());
  }

  /**
   * Answers the operator's changes that need wait no longer. The snapshot must already show them.
   *
   * @param reached whether the switches hold the target, with every LSP on its wanted path
   */
  public void answer(View view, boolean reached) {
    drains.confirm(
        reached && !view.adopting() && lsps.isSettled() && congestion.heeds(view.fabric()));
    changes.answer();
  }

  public List<String> problems() {
    return ImmutableList.copyOf(
        Iterables.concat(lsps.problems(), plans.problems(), drains.problems()));
  }
}
