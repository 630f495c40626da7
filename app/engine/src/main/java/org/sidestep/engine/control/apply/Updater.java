package org.sidestep.engine.control.apply;

import com.google.common.collect.ImmutableSetMultimap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.sidestep.engine.control.Activity;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.EventLog;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.decide.Target;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.store.UnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings the switches to a target, one update at a time, and tries again while they refuse. */
public final class Updater {
  private static final Logger LOG = LoggerFactory.getLogger(Updater.class);
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** Hears of a plan that the switches hold, and whether traffic now takes other links. */
  public interface Confirmation {
    void accept(Plan plan, boolean moved);
  }

  private final Installed installed;
  private final Scheduler scheduler;
  private final EventLog events;
  private final Activity activity;
  private final Confirmation onConfirmed;
  private final Runnable onEnd;
  private final HeldLsps held = new HeldLsps();
  private final RefusedFeatures features;
  private final Rejections rejections;

  private Plan plan = Plan.empty();
  private Network network = plan.fabric().network();
  private Optional<Target> lastReached = Optional.empty();
  private Set<Dpid> unreachable = Set.of();
  private boolean running;
  private boolean rulesInDoubt;
  private boolean moving;
  private Optional<String> stall = Optional.empty();
  private Duration now = Duration.ZERO;
  private Duration retryAt = Duration.ZERO;
  private long updates;
  private long rulesChanged;

  public Updater(
      Installed installed,
      Scheduler scheduler,
      EventLog events,
      Activity activity,
      Confirmation onConfirmed,
      Runnable onEnd,
      Runnable onRefusals) {
    this.installed = installed;
    this.scheduler = scheduler;
    this.events = events;
    this.activity = activity;
    this.onConfirmed = onConfirmed;
    this.onEnd = onEnd;
    features = new RefusedFeatures(installed, events, onRefusals);
    rejections =
        new Rejections(
            installed,
            features,
            held,
            () -> {
              stall = Optional.empty();
              retryAt = now;
            });
  }

  /** The latest plan, which the switches may not hold yet. */
  public Plan plan() {
    return plan;
  }

  /** Why the switches cannot be brought to the whole target. */
  public Optional<String> stall() {
    return stall.or(held::refusal);
  }

  /** What is off or put off, while the rest goes on. */
  public List<String> problems() {
    List<String> lines = new ArrayList<>(features.problems());
    held.delay().ifPresent(lines::add);
    return lines;
  }

  public ImmutableSetMultimap<Dpid, Feature> refused() {
    return features.all();
  }

  /** Whether some LSP is kept on paths that it should have left. */
  public boolean holdsLsps() {
    return held.keepsOldPaths();
  }

  public boolean isRunning() {
    return running;
  }

  public long updates() {
    return updates;
  }

  public long rulesChanged() {
    return rulesChanged;
  }

  /** Whether the switches hold as much of a target as they will take. */
  public boolean hasReached(Target target) {
    return !running && !rulesInDoubt && target.with(held.attainable(target.lsps())).isMetBy(plan);
  }

  /** Says that a switch holds something else than was thought. */
  public void doubt() {
    rulesInDoubt = true;
    retryAt = now;
  }

  /** Starts an update if one is due and {@code allowed}. Returns {@link #hasReached}. */
  public boolean review(Target target, boolean allowed, Duration time) {
    now = time;
    Network present = target.view().fabric().network();
    if (!present.equals(network)) {
      retryAt = now;
    }
    if (!target.view().unreachable().keySet().equals(unreachable)) {
      // What an update has waited for is now planned round, or is back.
      unreachable = target.view().unreachable().keySet();
      stall = Optional.empty();
      retryAt = now;
    }
    network = present;
    held.review(target.lsps(), unreachable, now);
    features.review(target.view().tags().keySet(), now);
    rejections.review();
    boolean reached = hasReached(target);
    boolean informed =
        !rejections.isBusy() && target.view().fabric().limits().refused().equals(features.all());
    if (!reached && !running && allowed && informed && now.compareTo(retryAt) >= 0) {
      Target attainable = target.with(held.attainable(target.lsps()));
      Optional<Target> roomier = roomier(attainable);
      start(roomier.orElse(attainable), roomier.isEmpty());
    }
    return reached;
  }

  /**
   * An update adds before it removes, so routes that need room follow an update that only makes it.
   */
  private Optional<Target> roomier(Target target) {
    return lastReached
        .filter(last -> rejections.needsRoom())
        .map(
            last ->
                last.with(HeldLsps.clearOf(last.lsps(), target.view().fabric().limits()))
                    .withoutDetours())
        .filter(next -> !next.equals(lastReached.orElseThrow()));
  }

  private void start(Target target, boolean whole) {
    running = true;
    rulesInDoubt = false;
    activity.updateStarted();
    Plan last = plan;
    Network over = network;
    Map<Dpid, SwitchRules> present = installed.lastKnown(target.view().tags().keySet());
    scheduler.compute(
        () -> {
          try {
            Plan next = target.after(last);
            View view = target.view();
            Program program =
                next.program()
                    .tailored(view.fabric().limits(), present, view.unreachable().keySet());
            List<Step> steps = UpdateOrder.steps(present, program);
            Runnable onComplete = () -> confirm(target, program, whole);
            scheduler.execute(() -> apply(next, steps, over, onComplete));
          } catch (UnavailableException e) {
            scheduler.execute(() -> finish(false, Optional.of(Failures.describe(e)), 0));
          } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("Planning failed", e);
            scheduler.execute(
                () -> finish(false, Optional.of("planning failed: " + Failures.describe(e)), 0));
          }
        });
  }

  private void apply(Plan next, List<Step> steps, Network over, Runnable onComplete) {
    moving |= !next.hasPathsOf(plan);
    plan = next;
    // New hosts can wait for the next update. A new topology or a surprise in a switch cannot.
    BooleanSupplier outdated = () -> rulesInDoubt || !over.equals(network);
    new Update(
            steps,
            installed,
            scheduler,
            outdated,
            update -> {
              rejections.note(update, next);
              if (update.complete()) {
                onComplete.run();
              }
              finish(update.complete(), update.failure(), update.rulesChanged());
            })
        .advance();
  }

  private void confirm(Target target, Program program, boolean whole) {
    lastReached = Optional.of(target);
    if (whole) {
      rejections.routesFit();
    }
    if (!rulesInDoubt) {
      installed.confirm(program.rules());
    }
  }

  private void finish(boolean complete, Optional<String> failure, int changed) {
    running = false;
    rulesChanged += changed;
    rulesInDoubt |= !complete;
    if (failure.isPresent()) {
      if (!failure.equals(stall) && !held.isRetrying()) {
        events.add(Event.Kind.UPDATE, failure.get());
      }
      stall = failure;
      retryAt = now.plus(RETRY);
    } else if (complete) {
      stall = Optional.empty();

      activity.updateCompleted();
      held.confirm(plan.lsps(), now);
      onConfirmed.accept(plan, moving);
      moving = false;
      if (changed > 0) {
        updates++;
        events.add(Event.Kind.UPDATE, "changed " + changed + (changed == 1 ? " rule" : " rules"));
      }
    }
    onEnd.run();
  }
}
