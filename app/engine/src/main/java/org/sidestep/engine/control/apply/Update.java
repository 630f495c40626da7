package org.sidestep.engine.control.apply;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;

/** Applies steps one after another, each only once every switch has confirmed the one before. */
final class Update {
  private final Iterator<Step> steps;
  private final Installed installed;
  private final Scheduler scheduler;
  private final BooleanSupplier outdated;
  private final Consumer<Update> onEnd;
  private final List<Rejection> rejections = new ArrayList<>();
  private int unanswered;
  private int rulesChanged;
  private boolean complete;
  private Optional<String> failure = Optional.empty();

  /** {@code outdated} is asked before each step; the update ends there if it says so. */
  Update(
      List<Step> steps,
      Installed installed,
      Scheduler scheduler,
      BooleanSupplier outdated,
      Consumer<Update> onEnd) {
    this.steps = steps.iterator();
    this.installed = installed;
    this.scheduler = scheduler;
    this.outdated = outdated;
    this.onEnd = onEnd;
  }

  void advance() {
    if (failure.isPresent() || !steps.hasNext()) {
      complete = failure.isEmpty();
      onEnd.accept(this);
      return;
    }
    Step step = steps.next();
    if (step.afterDrain()) {
      scheduler.schedule(UpdateOrder.DRAIN, () -> apply(step));
    } else {
      apply(step);
    }
  }

  private void apply(Step step) {
    if (outdated.getAsBoolean()) {
      onEnd.accept(this);
      return;
    }
    for (Dpid dpid : step.changes().keySet()) {
      if (!installed.isKnown(dpid)) {
        failure = Optional.of("the update waits for " + dpid.uri());
        onEnd.accept(this);
        return;
      }
    }
    unanswered = step.changes().size();
    step.changes()
        .forEach(
            (dpid, changes) ->
                installed.apply(
                    dpid,
                    changes,
                    () -> {
                      rulesChanged += changes.size();
                      answered();
                    },
                    why -> {
                      failure = Optional.of("the update stopped at " + dpid.uri() + ": " + why);
                      rejections.add(new Rejection(dpid, changes, why));
                      answered();
                    }));
  }

  private void answered() {
    if (--unanswered == 0) {
      advance();
    }
  }

  boolean complete() {
    return complete;
  }

  Optional<String> failure() {
    return failure;
  }

  List<Rejection> rejections() {
    return rejections;
  }

  int rulesChanged() {
    return rulesChanged;
  }
}
