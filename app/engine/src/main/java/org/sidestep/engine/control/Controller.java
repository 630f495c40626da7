package org.sidestep.engine.control;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.sidestep.engine.control.apply.HandBack;
import org.sidestep.engine.control.apply.Updater;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.decide.Congestion;
import org.sidestep.engine.control.decide.Drains;
import org.sidestep.engine.control.decide.LspLoop;
import org.sidestep.engine.control.decide.Plans;
import org.sidestep.engine.control.decide.Target;
import org.sidestep.engine.control.observe.DiscoveryGuard;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.control.observe.MatrixPoller;
import org.sidestep.engine.control.observe.Sizes;
import org.sidestep.engine.control.preview.Optimizer;
import org.sidestep.engine.control.publish.Health;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Boundary;
import org.sidestep.engine.discovery.Discovery;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.discovery.Takeover;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.LspManager;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.probe.ForwardingProbes;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.engine.telemetry.TrafficMatrix;

/**
 * The control loop: observe, plan, subtract what is installed, apply the rest in a safe order.
 *
 * <p>One thread owns all state, and neither planning nor a switch ever blocks it. Its time advances
 * by ticks, so it stands still while the process is frozen, and no timer runs out on waking.
 */
public final class Controller implements AutoCloseable {
  private static final Duration TICK = Duration.ofMillis(100);

  private final Dataplane dataplane;
  private final Scheduler scheduler;
  private final EventLog events;
  private final Activity activity;
  private final Calls calls;
  private final Installed installed;
  private final Congestion congestion;
  private final LspLoop lsps;
  private final Plans plans;
  private final Drains drains;
  private final Updater updater;
  private final Optimizer optimizer;
  private final MatrixPoller matrix;
  private final Sizes sizes;
  private final ForwardingProbes forwardingProbes;
  private final DiscoveryGuard guard;
  private final HandBack handBack;
  private final Health health;
  private final Boundary boundary = new Boundary();
  private final Takeover takeover = new Takeover();
  private final AtomicBoolean refreshDue = new AtomicBoolean();

  private Discovery discovery = new Discovery();
  private Settings settings;
  private Duration now = Duration.ZERO;
  private View view = View.empty();

  private Set<LldpAdjacency> busy = Set.of();
  private long polls;

  private volatile Snapshot snapshot;

  /**
   * Makes a controller that does nothing until {@link #start}. It closes the scheduler with itself.
   */
  public Controller(Dataplane dataplane, Settings settings, Scheduler scheduler, Store store) {
    this.dataplane = dataplane;
    this.settings = settings;
    this.scheduler = scheduler;
    events = new EventLog(scheduler.clock());
    activity = new Activity(scheduler.clock());
    calls = new Calls(scheduler);
    installed = new Installed(dataplane, calls, events, activity, this::rulesDiffer);
    congestion = new Congestion(dataplane, calls, events, this::reviewTraffic);
    lsps = new LspLoop(dataplane, store, scheduler, calls, events, this::proceed);
    plans = new Plans(store, scheduler, events, this::proceed);
    drains = new Drains(store, scheduler, events, this::observe);
    updater =
        new Updater(
            installed, scheduler, events, activity, this::confirm, this::proceed, this::refresh);
    sizes = new Sizes(dataplane, calls, this::refresh);
    forwardingProbes = new ForwardingProbes(dataplane::emit);
    guard = new DiscoveryGuard(dataplane, calls);
    optimizer = new Optimizer(scheduler, plans);
    matrix = new MatrixPoller(dataplane, calls, congestion::counters);
    handBack =
        new HandBack(
            dataplane, installed, scheduler, calls, events, this::rulesDiffer, this::refresh);
    health =
        new Health(dataplane, events, installed, updater, lsps, plans, drains, matrix, handBack);
    snapshot = snapshot(Snapshot.State.STARTING);
  }

  /** The same, for one that keeps its LSPs, plans and drains only in memory. */
  public Controller(Dataplane dataplane, Settings settings, Scheduler scheduler) {
    this(dataplane, settings, scheduler, Store.inMemory());
  }

  public void start() {
    lsps.start();
    plans.start();
    drains.start();
    refresh();
    scheduler.execute(this::poll);
    scheduler.schedule(TICK, this::tick);
  }

  /** Says that {@link Dataplane#observe} may give something new. Cheap, and fit for any thread. */
  public void refresh() {
    if (refreshDue.compareAndSet(false, true)) {
      scheduler.execute(this::observe);
    }
  }

  public void configure(Settings changed) {
    scheduler.execute(
        () -> {
          boolean rescoped = !changed.scope().equals(settings.scope());
          settings = changed;
          if (rescoped) {
            // No snapshot may show the new scope beside the old view.
            takeover.begin();
            observe();
          }
          refresh();
        });
  }

  public Snapshot snapshot() {
    return snapshot;
  }

  public Activity activity() {
    return activity;
  }

  /** The latest events, oldest first. */
  public ImmutableList<Event> events() {
    return events.all();
  }

  /**
   * Changes the LSPs, all or nothing. The answer comes once the change is stored and the switches
   * have it, or have had ten seconds. It fails as {@link LspManager#edit} does.
   */
  public CompletableFuture<EditResult> edit(Edit edit, boolean dryRun) {
    Optional<String> standby = dataplane.standby();
    if (standby.isPresent()) {
      return CompletableFuture.failedFuture(new UnavailableException(standby.get()));
    }
    if (edit.mayPlace()) {
      // No switch reports a new MTU, and operators often set one just before they add an LSP.
      scheduler.execute(
          () -> {
            sizes.doubt();
            observe();
          });
    }
    return lsps.edit(edit, dryRun);
  }

  public Plans plans() {
    return plans;
  }

  public Drains drains() {
    return drains;
  }

  public Optimizer optimizer() {
    return optimizer;
  }

  public TrafficMatrix matrix() {
    return matrix.matrix();
  }

  /** All that the host sees, whether or not it is in the scope. */
  public Observation observation() {
    return dataplane.observe();
  }

  /** Asks a switch what it holds. */
  public CompletableFuture<SwitchReport> report(Dpid dpid) {
    return dataplane.report(dpid);
  }

  /** Stops the loop. The rules stay on the switches, which go on forwarding and failing over. */
  @Override
  public void close() {
    plans.close();
    optimizer.close();
    scheduler.close();
  }

  private void tick() {
    scheduler.schedule(TICK, this::tick);
    now = now.plus(TICK);
    calls.tick(now);
    hear(dataplane.takeProbes());
    matrix.poll(view, installed::rules, now);
    if (view.settled() && !discovery.isDue(now)) {
      proceed();
    } else {
      refresh();
    }
  }

  /** Hands what the switches have heard to each part that probes. */
  private void hear(List<PacketIn> probes) {
    boolean news = sizes.probeHosts(probes, now);
    news |= forwardingProbes.tick(probes, view.fabric(), view.tags(), view.awaited(), now);
    news |= guard.probe(discovery, probes, installed.rules().keySet(), now);
    if (news) {
      refresh();
    }
    guard.clearUp(discovery.loops(), view.fabric(), () -> updater.hasReached(target()), now);
  }

  /** Polls now, and counts the period from now. */
  private void poll() {
    long thisPoll = ++polls;
    scheduler.schedule(
        settings.detours().pollPeriod(),
        () -> {
          if (polls == thisPoll) {
            poll();
          }
        });
    congestion.poll(view, installed.rules().keySet(), lsps.heads());
  }

  private void reviewTraffic() {
    congestion.review(updater.plan(), updater.hasReached(target()), settings.detours(), now);
    lsps.measure(
        congestion.measurements(),
        () -> congestion.undetouredLoads(settings.detours()),
        settings.lsps().rerouting().interval());
    if (!busy.equals(congestion.busy(view.fabric()))) {
      refresh();
    }
    proceed();
  }

  private Target target() {
    return Target.of(
        view,
        plans.wanted(),
        congestion.wanted().allowedBy(view.fabric().limits()),
        settings.detours().mode(),
        lsps.wanted());
  }

  private void rulesDiffer() {
    updater.doubt();
    refresh();
  }

  private void observe() {
    refreshDue.set(false);
    Observation seen = dataplane.observe();
    if (dataplane.standby().isPresent()) {
      // The network changes under its master, so a takeover starts from its rules, as a restart
      // does.
      discovery = new Discovery();
    }
    busy = congestion.busy(view.fabric());
    Scope scope = settings.scope();
    Observation observation =
        Observation.of(
            boundary.confine(seen, scope), Sets.union(seen.adjacencies(), busy), seen.hosts());
    installed.follow(handBack.follow(seen.switches(), scope));
    discovery.leave(dpid -> !scope.takes(dpid), boundary::leaves);
    discovery.configure(settings.portHold(), settings.inventory(), settings.defaultCapacity());
    discovery.setPatience(settings.flapHold(), settings.switchGrace());
    discovery.setForwarding(
        Maps.filterKeys(
            installed.lastKnown(view.tags().keySet()), forwardingProbes.forwarding()::contains));
    drains.renumber(discovery.renumber(observation.switches()));
    View found = discovery.update(observation, installed.rules(), now);
    if (settings.sharedSwitches()) {
      found = takeover.review(found, seen, scope, installed.rules(), installed.allKnown(), now);
    }
    View next = sizes.limit(found.draining(drains.all().keySet()), limits(), installed.rules());
    // Installed rules may keep off a link for its MTU, which must then be known first.
    next = view.adopting() && !next.measured() ? next.stillAdopting() : next;
    events.addChanges(view, next, scope);

    view = next;
    proceed();
  }

  private FabricLimits limits() {
    return FabricLimits.none().toBuilder()
        .usualHostMtu(settings.lsps().hostMtu())
        .floodLimit(settings.floodLimit())
        .sharedLinks(settings.sharedSwitches())
        .refused(updater.refused())
        .edgePolicy(settings.otherApps().policy(installed.rules()))
        .build();
  }

  private void proceed() {
    installed.read(now, settings.auditPeriod(), updater.isRunning());
    sizes.probeLinks(!lsps.wanted().lsps().isEmpty(), now);
    if (drains.opened() || !lsps.wanted().opened()) {
      lsps.review(view, settings, now);
    }
    plans.review(view, settings, now);
    optimizer.review(view, updater.plan(), settings);
    activity.want(Activity.Cause.TOPOLOGY, view.fabric().network());
    activity.want(Activity.Cause.CONGESTION, congestion.wanted().detoured());
    activity.want(Activity.Cause.LSP, lsps.wanted().revision());
    boolean waits = handBack.release(boundary, updater.isRunning());
    boolean allowed = health.opened() && !view.adopting() && !waits;
    boolean reached = updater.review(target(), allowed, now);
    if (allowed && reached) {
      handBack.empty();
    }
    snapshot = snapshot(health.state(view, settings.scope(), reached));
    activity.observe(snapshot.state(), reached);
    lsps.answer();
    plans.answer(now);
    drains.answer(
        reached
            && !updater.holdsLsps()
            && !view.adopting()
            && lsps.isSettled()
            && congestion.heeds(view.fabric()),
        now);
  }

  private Snapshot snapshot(Snapshot.State state) {
    return Snapshot.of(
        state,
        view,
        boundary.leftOut(),
        updater.plan(),
        installed.rules(),
        updater.updates(),
        updater.rulesChanged(),
        health.problems(view, settings),
        settings,
        congestion.traffic(),
        lsps.status());
  }

  private void confirm(Plan plan, boolean moved) {
    lsps.confirm(plan.lsps(), plan.fabric().network());
    plans.confirm(plan.routing());
    if (moved) {
      congestion.trafficMoved();
      // The sooner the effect starts to be counted, the sooner it can be corrected.
      scheduler.execute(this::poll);
    }
  }
}
