package org.sidestep.engine.control.publish;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.EventLog;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.apply.HandBack;
import org.sidestep.engine.control.apply.Updater;
import org.sidestep.engine.control.decide.Drains;
import org.sidestep.engine.control.decide.LspLoop;
import org.sidestep.engine.control.decide.Plans;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.control.observe.MatrixPoller;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.discovery.View;

/** Sums up the parts of the control loop as one state and one list of problems. */
public final class Health {
  private final Dataplane dataplane;
  private final EventLog events;
  private final Installed installed;
  private final Updater updater;
  private final LspLoop lsps;
  private final Plans plans;
  private final Drains drains;
  private final MatrixPoller matrix;
  private final HandBack handBack;
  private List<String> warnings = List.of();

  public Health(
      Dataplane dataplane,
      EventLog events,
      Installed installed,
      Updater updater,
      LspLoop lsps,
      Plans plans,
      Drains drains,
      MatrixPoller matrix,
      HandBack handBack) {
    this.dataplane = dataplane;
    this.events = events;
    this.installed = installed;
    this.updater = updater;
    this.lsps = lsps;
    this.plans = plans;
    this.drains = drains;
    this.matrix = matrix;
    this.handBack = handBack;
  }

  /** Whether the store has been read. Until then, any rule or path may be one that is wanted. */
  public boolean opened() {
    return lsps.wanted().opened() && plans.opened() && drains.opened();
  }

  /** {@code reached} says whether the switches hold the wanted rules. */
  public Snapshot.State state(View view, Scope scope, boolean reached) {
    if (dataplane.standby().isPresent()
        || scope.fault().isPresent()
        || updater.stall().isPresent()
        || (!lsps.wanted().opened() && !lsps.problems().isEmpty())) {
      return Snapshot.State.STALLED;
    } else if (!opened() || view.adopting() || (view.tags().isEmpty() && !scope.takesNothing())) {
      return Snapshot.State.STARTING;
    }
    boolean done =
        reached
            && view.settled()
            && view.measured()
            && installed.allKnown()
            && handBack.isSettled()
            && lsps.isSettled()
            && plans.isSettled();
    if (!done) {
      return Snapshot.State.CONVERGING;
    }
    boolean losing = updater.plan().exposure().isLosing() || !matrix.problems().isEmpty();
    return losing ? Snapshot.State.DEGRADED : Snapshot.State.CONVERGED;
  }

  public ImmutableList<String> problems(View view, Settings settings) {
    ImmutableList.Builder<String> problems = ImmutableList.builder();
    problems.addAll(warnings(settings.scope()));
    problems.addAll(view.problems());
    problems.addAll(installed.problems());
    problems.addAll(lsps.problems());
    problems.addAll(plans.problems());
    problems.addAll(drains.problems());
    problems.addAll(updater.problems());
    problems.addAll(updater.plan().exposure().problems());
    problems.addAll(matrix.problems());
    problems.addAll(settings.otherApps().conflicts(view.fabric()));
    updater.plan().shortfall().ifPresent(problems::add);
    updater.stall().ifPresent(problems::add);
    return problems.build();
  }

  /** The problems that no other part logs when they are new. */
  private List<String> warnings(Scope scope) {
    List<String> current = new ArrayList<>(dataplane.warnings());
    dataplane.standby().ifPresent(current::add);
    scope
        .fault()
        .ifPresent(why -> current.add("the scope is invalid, so no rule is changed: " + why));
    current.addAll(handBack.problems());
    events.addProblems(warnings, current);
    warnings = current;
    return current;
  }
}
