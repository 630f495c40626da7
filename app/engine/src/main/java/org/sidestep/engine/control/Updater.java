package org.sidestep.engine.control;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.SwitchRules;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings the switches to a target, one update at a time, and tries again while they refuse. */
final class Updater {
  private static final Logger LOG = LoggerFactory.getLogger(Updater.class);
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** Hears of a plan that the switches hold, and whether traffic now takes other links. */
  interface Confirmation {
    void accept(Plan plan, boolean moved);
  }

  private final Installed installed;
  private final Scheduler scheduler;
  private final EventLog events;
  private final Activity activity;
  private final Confirmation onConfirmed;
  private final Runnable onEnd;
  private final RejectedLsps rejected = new RejectedLsps();

  private Plan plan = Plan.empty();
  private Network network = plan.fabric().network();
  private boolean running;
  private boolean rulesInDoubt;
  private boolean moving;
  private Optional<String> stall = Optional.empty();
  private Duration now = Duration.ZERO;
  private Duration retryAt = Duration.ZERO;
  private long updates;
  private long rulesChanged;

  Updater(
      Installed installed,
      Scheduler scheduler,
      EventLog events,
      Activity activity,
      Confirmation onConfirmed,
      Runnable onEnd) {
    this.installed = installed;
    this.scheduler = scheduler;
    this.events = events;
    this.activity = activity;
    this.onConfirmed = onConfirmed;
    this.onEnd = onEnd;
  }

  /** The latest plan, which the switches may not hold yet. */
  Plan plan() {
    return plan;
  }

  /** Why the switches cannot be brought to the whole target. */
  Optional<String> stall() {
    return stall.or(rejected::problem);
  }

  boolean isRunning() {
    return running;
  }

  long updates() {
    return updates;
  }

  long rulesChanged() {
    return rulesChanged;
  }

  /** Whether the switches hold as much of a target as they will take. */
  boolean hasReached(Target target) {
    return !running && !rulesInDoubt && target.with(rejected.without(target.lsps())).isMetBy(plan);
  }

  /** Says that a switch holds something else than was thought. */
  void doubt() {
    rulesInDoubt = true;
    retryAt = now;
  }

  /** Starts an update if one is due and {@code allowed}. Returns {@link #hasReached}. */
  boolean review(Target target, boolean allowed, Duration time) {
    now = time;
    Network present = target.view().fabric().network();
    if (!present.equals(network)) {
      retryAt = now;
    }
    network = present;
    rejected.review(target.lsps(), now);
    boolean reached = hasReached(target);
    if (!reached && !running && allowed && now.compareTo(retryAt) >= 0) {
      start(target.with(rejected.without(target.lsps())));
    }
    return reached;
  }

  private void start(Target target) {
    running = true;
    rulesInDoubt = false;
    activity.updateStarted();
    Plan last = plan;
    Map<Dpid, SwitchRules> present = installed.lastKnown(target.view().tags().keySet());
    scheduler.compute(
        () -> {
          try {
            Plan next = target.after(last);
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
    BooleanSupplier outdated = () -> rulesInDoubt || !next.fabric().network().equals(network);
    new Update(
            steps,
            installed,
            scheduler,
            outdated,
            update -> {
              update
                  .rejections()
                  .forEach((dpid, why) -> rejected.note(dpid, why, next.lsps(), installed.rules()));
              finish(update.complete(), update.failure(), update.rulesChanged());
            })
        .advance();
  }

  private void finish(boolean complete, Optional<String> failure, int changed) {
    running = false;
    rulesChanged += changed;
    rulesInDoubt |= !complete;
    if (failure.isPresent()) {
      if (!failure.equals(stall) && !rejected.isRepeat()) {
        events.add(Event.Kind.UPDATE, failure.get());
      }
      stall = failure;
      retryAt = now.plus(RETRY);
    } else if (complete) {
      stall = Optional.empty();
      if (!rulesInDoubt) {
        installed.confirm(plan.program().rules());
      }
      activity.updateCompleted();
      rejected.confirm(plan.lsps(), now);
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
