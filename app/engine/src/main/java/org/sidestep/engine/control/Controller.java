package org.sidestep.engine.control;

import com.google.common.collect.ImmutableList;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sidestep.engine.control.apply.HandBack;
import org.sidestep.engine.control.apply.Updater;
import org.sidestep.engine.control.compile.Compilation;
import org.sidestep.engine.control.decide.Decider;
import org.sidestep.engine.control.decide.Drains;
import org.sidestep.engine.control.decide.Plans;
import org.sidestep.engine.control.decide.Target;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.control.observe.NetworkObserver;
import org.sidestep.engine.control.preview.Optimizer;
import org.sidestep.engine.control.publish.Publisher;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.LspManager;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.engine.telemetry.TrafficMatrix;

/**
 * The control loop: observe, decide, compile, apply, publish.
 *
 * <p>One thread owns all state, and neither planning nor a switch ever blocks it. A round runs on
 * each tick, and whenever the host or a stage asks the {@link LoopContext} for one. No stage
 * imports a later one, so this class hands back what an earlier stage needs from the last round.
 */
public final class Controller implements AutoCloseable {
  private final LoopContext loop;
  private final Installed installed;
  private final NetworkObserver observer;
  private final Decider decider;
  private final HandBack handBack;
  private final Updater updater;
  private final Publisher publisher;
  private final Optimizer optimizer;

  private Settings settings;
  private long polls;
  private volatile Snapshot snapshot;

  /**
   * Makes a controller that does nothing until {@link #start}. It closes the scheduler with itself.
   */
  public Controller(Dataplane dataplane, Settings settings, Scheduler scheduler, Store store) {
    this.settings = settings;
    loop = new LoopContext(dataplane, scheduler, this::round);
    installed = new Installed(loop);
    observer = new NetworkObserver(loop, installed);
    decider = new Decider(loop, store, installed, observer.counters());
    handBack = new HandBack(loop, installed, observer.boundary());
    updater = new Updater(loop, installed, handBack);
    publisher = new Publisher(loop, installed, observer, decider, updater, handBack);
    optimizer = new Optimizer(scheduler, decider.plans());
    snapshot = publisher.snapshot(Snapshot.State.STARTING, settings);
  }

  /** The same, for one that keeps its LSPs, plans and drains only in memory. */
  public Controller(Dataplane dataplane, Settings settings, Scheduler scheduler) {
    this(dataplane, settings, scheduler, Store.inMemory());
  }

  private void round(boolean rediscover) {
    View view = observe(rediscover);
    Target target = decide(view);
    Optional<Compilation> update = compile(target);
    update.ifPresent(updater::apply);
    publish(view);
  }

  private View observe(boolean rediscover) {
    if (rediscover) {
      Observation seen = observation();
      installed.follow(handBack.follow(seen.switches(), settings.scope()));
      drains().renumber(observer.discover(seen, settings));
      observer.restrict(drains().all().keySet(), updater.refused(), settings);
    }
    installed.read(settings.auditPeriod(), updater.isRunning());
    observer.probeMtus(!decider.lsps().wanted().lsps().isEmpty());
    return observer.view();
  }

  private Target decide(View view) {
    updater.takeConfirmed().ifPresent(decider::confirm);
    if (updater.takeMoved()) {
      // What was counted until now is no guide. The sooner the effect of the move starts to be
      // counted, the sooner it can be corrected.
      observer.counters().restart();
      loop.scheduler().execute(this::poll);
    }
    if (observer.takeNewCounters()) {
      decider.reviewTraffic(updater.plan(), hasReachedTarget(), settings);
    }
    decider.review(view, updater.plan(), settings);
    return decider.target(view, settings);
  }

  /** Empty unless an update is due. */
  private Optional<Compilation> compile(Target target) {
    return updater
        .review(target, decider.opened() && !target.view().adopting())
        .map(
            next ->
                new Compilation(
                    next, updater.plan(), installed.lastKnown(next.view().tags().keySet())));
  }

  private void publish(View view) {
    optimizer.review(view, updater.plan(), settings);
    Snapshot.State state = publisher.state(view, settings.scope());
    snapshot = publisher.snapshot(state, settings);
    boolean converged = state == Snapshot.State.CONVERGED || state == Snapshot.State.DEGRADED;
    activity().observe(converged, updater.hasReached());
    decider.answer(view, updater.hasReached() && !updater.holdsLsps());
  }

  private boolean hasReachedTarget() {
    return updater.hasReached(decider.target(observer.view(), settings));
  }

  private void tick() {
    loop.scheduler().schedule(LoopContext.TICK, this::tick);
    loop.tick();
    observer.tick(this::hasReachedTarget);
  }

  /** Reads the counters now, and counts the poll period from now. */
  private void poll() {
    long thisPoll = ++polls;
    loop.scheduler()
        .schedule(
            settings.detours().pollPeriod(),
            () -> {
              if (polls == thisPoll) {
                poll();
              }
            });
    decider.poll(observer.view().fabric());
  }

  public void start() {
    decider.start();
    refresh();
    loop.scheduler().execute(this::poll);
    loop.scheduler().schedule(LoopContext.TICK, this::tick);
  }

  /** Says that {@link Dataplane#observe} may give something new. Cheap, and fit for any thread. */
  public void refresh() {
    loop.refresh();
  }

  public void configure(Settings changed) {
    loop.scheduler()
        .execute(
            () -> {
              boolean rescoped = !changed.scope().equals(settings.scope());
              settings = changed;
              if (rescoped) {
                // No snapshot may show the new scope beside the old view.
                observer.rescope();
                loop.rediscover();
              }
              refresh();
            });
  }

  /**
   * Changes the LSPs, all or nothing. The answer comes once the change is stored and the switches
   * have it, or have had ten seconds. It fails as {@link LspManager#edit} does.
   */
  public CompletableFuture<EditResult> edit(Edit edit, boolean dryRun) {
    Optional<String> standby = loop.dataplane().standby();
    if (standby.isPresent()) {
      return CompletableFuture.failedFuture(new UnavailableException(standby.get()));
    }
    if (edit.mayPlace()) {
      // No switch reports a new MTU, and operators often set one just before they add an LSP.
      loop.scheduler()
          .execute(
              () -> {
                observer.doubtMtus();
                loop.rediscover();
              });
    }
    return decider.lsps().edit(edit, dryRun);
  }

  public Snapshot snapshot() {
    return snapshot;
  }

  public Activity activity() {
    return loop.activity();
  }

  /** The latest events, oldest first. */
  public ImmutableList<Event> events() {
    return loop.events().all();
  }

  public Plans plans() {
    return decider.plans();
  }

  public Drains drains() {
    return decider.drains();
  }

  public Optimizer optimizer() {
    return optimizer;
  }

  public TrafficMatrix matrix() {
    return observer.matrix().matrix();
  }

  /** All that the host sees, whether or not it is in the scope. */
  public Observation observation() {
    return loop.dataplane().observe();
  }

  /** Asks a switch what it holds. */
  public CompletableFuture<SwitchReport> report(Dpid dpid) {
    return loop.dataplane().report(dpid);
  }

  /** Stops the loop. The rules stay on the switches, which go on forwarding and failing over. */
  @Override
  public void close() {
    plans().close();
    optimizer.close();
    loop.scheduler().close();
  }
}
