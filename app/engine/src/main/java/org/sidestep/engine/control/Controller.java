package org.sidestep.engine.control;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.discovery.Discovery;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.Sighting;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.LspKeeper;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.telemetry.TrafficMatrix;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The control loop: observe, plan, subtract what is installed, apply the rest in a safe order.
 *
 * <p>One thread owns all state, and neither planning nor a switch ever blocks it. Its time advances
 * by ticks, so it stands still while the process is frozen, and no timer runs out on waking.
 */
public final class Controller implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Controller.class);
  private static final Duration TICK = Duration.ofMillis(100);
  private static final Duration RETRY = Duration.ofSeconds(1);

  private final Dataplane dataplane;
  private final Scheduler scheduler;
  private final EventLog events;
  private final Activity activity;
  private final Calls calls;
  private final Installed installed;
  private final Congestion congestion;
  private final LspLoop lsps;
  private final Plans plans;
  private final Optimizer optimizer;
  private final MatrixPoller matrix;
  private final Discovery discovery = new Discovery();
  private final AtomicBoolean refreshDue = new AtomicBoolean();

  private Settings settings;
  private Duration now = Duration.ZERO;
  private View view = View.empty();
  private Plan plan = Plan.empty();
  private Set<Sighting> busy = Set.of();
  private boolean updating;
  private boolean rulesInDoubt;
  private boolean moving;
  private Optional<String> stall = Optional.empty();
  private Duration retryAt = Duration.ZERO;
  private long polls;
  private long updates;
  private long rulesChanged;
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
    optimizer = new Optimizer(scheduler, plans);
    matrix = new MatrixPoller(dataplane, calls, congestion::counters);
    snapshot =
        Snapshot.of(
            Snapshot.State.STARTING,
            view,
            plan,
            ImmutableMap.of(),
            0,
            0,
            ImmutableList.of(),
            settings,
            congestion.traffic(),
            lsps.status());
  }

  /** The same, for one that keeps its LSPs and plans only in memory. */
  public Controller(Dataplane dataplane, Settings settings, Scheduler scheduler) {
    this(dataplane, settings, scheduler, Store.inMemory());
  }

  public void start() {
    lsps.start();
    plans.start();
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
          settings = changed;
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
   * have it, or have had ten seconds. It fails as {@link LspKeeper#edit} does.
   */
  public CompletableFuture<EditResult> edit(Edit edit, boolean dryRun) {
    return lsps.edit(edit, dryRun);
  }

  public Plans plans() {
    return plans;
  }

  public Optimizer optimizer() {
    return optimizer;
  }

  public TrafficMatrix matrix() {
    return matrix.matrix();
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
    matrix.poll(view, installed::rules, now);
    if (view.settled()) {
      proceed();
    } else {
      refresh();
    }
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
    congestion.review(plan, !updating && !isDue(), settings.detours(), now);
    lsps.measure(
        congestion.measurements(),
        () -> congestion.undetouredLoads(settings.detours()),
        settings.lsps().rerouting().interval());
    if (!busy.equals(congestion.busy(view.fabric()))) {
      refresh();
    }
    proceed();
  }

  private boolean isDue() {
    return rulesInDoubt
        || !plan.carries(lsps.wanted())
        || !plan.isFor(view, plans.wanted(), congestion.wanted(), settings.detours().mode());
  }

  private void rulesDiffer() {
    rulesInDoubt = true;
    retryAt = now;
    refresh();
  }

  private void observe() {
    refreshDue.set(false);
    Observation seen = dataplane.observe();
    busy = congestion.busy(view.fabric());
    Observation observation =
        Observation.of(seen.switches(), Sets.union(seen.sightings(), busy), seen.hosts());
    installed.follow(observation.switches());
    discovery.configure(settings.portHold(), settings.inventory(), settings.defaultCapacity());
    View next = discovery.update(observation, installed.rules(), now);
    events.addChanges(view, next);
    if (!next.fabric().network().equals(view.fabric().network())) {
      retryAt = now;
    }
    view = next;
    proceed();
  }

  private void proceed() {
    installed.read(now, settings.auditPeriod());
    lsps.review(view, settings, now);
    plans.review(view, settings, now);
    optimizer.review(view, plan, settings);
    boolean due = isDue();
    activity.want(Activity.Cause.TOPOLOGY, view.fabric().network());
    activity.want(Activity.Cause.CONGESTION, congestion.wanted().detoured());
    activity.want(Activity.Cause.LSP, lsps.wanted().revision());
    if (due
        && !updating
        && !view.adopting()
        && lsps.wanted().opened()
        && plans.opened()
        && now.compareTo(retryAt) >= 0) {
      startUpdate();
    }
    List<String> problems = new ArrayList<>(view.problems());
    problems.addAll(installed.problems());
    problems.addAll(lsps.problems());
    problems.addAll(plans.problems());
    plan.shortfall().ifPresent(problems::add);
    stall.ifPresent(problems::add);
    snapshot =
        Snapshot.of(
            state(due),
            view,
            plan,
            installed.rules(),
            updates,
            rulesChanged,
            ImmutableList.copyOf(problems),
            settings,
            congestion.traffic(),
            lsps.status());
    activity.observe(snapshot.state(), !due && !updating);
    lsps.answer();
    plans.answer();
  }

  private Snapshot.State state(boolean due) {
    if (stall.isPresent()) {
      return Snapshot.State.STALLED;
    } else if (view.adopting() || view.tags().isEmpty()) {
      return Snapshot.State.STARTING;
    }
    boolean done =
        !due
            && !updating
            && view.settled()
            && installed.allKnown()
            && lsps.isSettled()
            && plans.isSettled();
    return done ? Snapshot.State.CONVERGED : Snapshot.State.CONVERGING;
  }

  private void startUpdate() {
    updating = true;
    activity.updateStarted();
    rulesInDoubt = false;
    Plan last = plan;
    View target = view;
    Routing routing = plans.wanted();
    Detours detours = congestion.wanted();
    LspState wantedLsps = lsps.wanted();
    DetourSettings.Mode mode = settings.detours().mode();
    Map<Dpid, SwitchRules> present = installed.lastKnown(target.tags().keySet());
    scheduler.compute(
        () -> {
          try {
            Plan next = last.next(target, routing, detours, mode).carrying(wantedLsps);
            List<Step> steps = UpdateOrder.steps(present, next.program());
            scheduler.execute(() -> apply(next, steps));
          } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("Planning failed", e);
            scheduler.execute(
                () -> finish(false, Optional.of("planning failed: " + Failures.describe(e)), 0));
          }
        });
  }

  private void apply(Plan next, List<Step> steps) {
    moving |= !next.hasPathsOf(plan);
    plan = next;
    // New hosts can wait for the next update. A new topology or a surprise in a switch cannot.
    BooleanSupplier outdated =
        () -> rulesInDoubt || !next.fabric().network().equals(view.fabric().network());
    new Update(
            steps,
            installed,
            scheduler,
            outdated,
            update -> finish(update.complete(), update.failure(), update.rulesChanged()))
        .advance();
  }

  private void finish(boolean complete, Optional<String> failure, int changed) {
    updating = false;
    rulesChanged += changed;
    rulesInDoubt |= !complete;
    if (failure.isPresent()) {
      if (!failure.equals(stall)) {
        events.add(Event.Kind.UPDATE, failure.get());
      }
      stall = failure;
      retryAt = now.plus(RETRY);
    } else if (complete) {
      stall = Optional.empty();
      activity.updateCompleted();
      lsps.confirm(plan.lsps(), plan.fabric().network());
      plans.confirm(plan.routing());
      if (moving) {
        moving = false;
        congestion.trafficMoved();
        // The sooner the effect starts to be counted, the sooner it can be corrected.
        scheduler.execute(this::poll);
      }
      if (changed > 0) {
        updates++;
        events.add(Event.Kind.UPDATE, "changed " + changed + (changed == 1 ? " rule" : " rules"));
      }
    }
    proceed();
  }
}
