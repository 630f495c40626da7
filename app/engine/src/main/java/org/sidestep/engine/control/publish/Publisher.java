package org.sidestep.engine.control.publish;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.apply.HandBack;
import org.sidestep.engine.control.apply.Updater;
import org.sidestep.engine.control.decide.Decider;
import org.sidestep.engine.control.decide.LspLoop;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.control.observe.NetworkObserver;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.discovery.View;

/** Sums up each round as a {@link Snapshot}, with one state and one list of problems. */
public final class Publisher {
  private final LoopContext loop;
  private final Installed installed;
  private final NetworkObserver observer;
  private final Decider decider;
  private final Updater updater;
  private final HandBack handBack;
  private List<String> warnings = List.of();

  public Publisher(
      LoopContext loop,
      Installed installed,
      NetworkObserver observer,
      Decider decider,
      Updater updater,
      HandBack handBack) {
    this.loop = loop;
    this.installed = installed;
    this.observer = observer;
    this.decider = decider;
    this.updater = updater;
    this.handBack = handBack;
  }

  public Snapshot snapshot(Snapshot.State state, Settings settings) {
    return Snapshot.of(
        state,
        observer.view(),
        observer.boundary().leftOut(),
        updater.plan(),
        installed.rules(),
        updater.updates(),
        updater.rulesChanged(),
        problems(observer.view(), settings),
        settings,
        decider.traffic(),
        decider.lsps().status());
  }

  public Snapshot.State state(View view, Scope scope) {
    LspLoop lsps = decider.lsps();
    if (loop.dataplane().standby().isPresent()
        || scope.fault().isPresent()
        || updater.stall().isPresent()
        || (!lsps.wanted().opened() && !lsps.problems().isEmpty())) {
      return Snapshot.State.STALLED;
    } else if (!decider.opened()
        || view.adopting()
        || (view.tags().isEmpty() && !scope.takesNothing())) {
      return Snapshot.State.STARTING;
    }
    boolean done =
        updater.hasReached()
            && view.settled()
            && view.measured()
            && installed.allKnown()
            && handBack.isSettled()
            && lsps.isSettled()
            && decider.plans().isSettled();
    if (!done) {
      return Snapshot.State.CONVERGING;
    }
    boolean losing =
        updater.plan().exposure().isLosing() || !observer.matrix().problems().isEmpty();
    return losing ? Snapshot.State.DEGRADED : Snapshot.State.CONVERGED;
  }

  private ImmutableList<String> problems(View view, Settings settings) {
    ImmutableList.Builder<String> problems = ImmutableList.builder();
    problems.addAll(warnings(settings.scope()));
    problems.addAll(view.problems());
    problems.addAll(installed.problems());
    problems.addAll(decider.problems());
    problems.addAll(updater.problems());
    problems.addAll(updater.plan().exposure().problems());
    problems.addAll(observer.matrix().problems());
    problems.addAll(settings.otherApps().conflicts(view.fabric()));
    updater.plan().shortfall().ifPresent(problems::add);
    updater.stall().ifPresent(problems::add);
    return problems.build();
  }

  /** The problems that no other part logs when they are new. */
  private List<String> warnings(Scope scope) {
    List<String> current = new ArrayList<>(loop.dataplane().warnings());
    loop.dataplane().standby().ifPresent(current::add);
    scope
        .fault()
        .ifPresent(why -> current.add("the scope is invalid, so no rule is changed: " + why));
    current.addAll(handBack.problems());
    loop.events().addProblems(warnings, current);
    warnings = current;
    return current;
  }
}
