package org.sidestep.engine.control.decide;

import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.sidestep.engine.apps.OtherApps;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Solution;
import org.sidestep.engine.balance.Weights;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.observe.IntactFabric;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.plan.SavedPlan;

/** Runs the search of the scheme in the settings, whenever its last plan no longer fits. */
final class SchemeSearch {
  /** How long the inputs must have stayed the same. */
  private static final Duration CALM = Duration.ofSeconds(1);

  private final LoopContext loop;
  private final Consumer<KeptPlan> onPlan;

  private List<Object> seen = List.of();
  private Set<String> inputs = Set.of();
  private Duration calmAt = Duration.ZERO;

  /** The inputs of the search that runs, or that has failed. */
  private Set<String> tried = Set.of();

  private Optional<String> problem = Optional.empty();
  private boolean due;
  private volatile Optional<Search> running = Optional.empty();

  SchemeSearch(LoopContext loop, Consumer<KeptPlan> onPlan) {
    this.loop = loop;
    this.onPlan = onPlan;
  }

  /** Takes the scheme's last plan, if it has one. */
  void review(View view, Settings settings, Optional<KeptPlan> last) {
    Fabric fabric = view.fabric();
    if (settings.scheme().solver().isEmpty() || fabric.network().linkCount() == 0) {
      stop();
      return;
    }
    // Flows that other applications keep adding must not put the search off.
    Settings own = settings.toBuilder().otherApps(OtherApps.none()).build();
    List<Object> present = List.of(fabric.network(), fabric.edgePorts(), own);
    if (!present.equals(seen)) {
      seen = present;
      inputs = SearchInputs.of(fabric, settings);
      calmAt = loop.now().plus(CALM);
    }
    if (last.filter(plan -> plan.inputs().containsAll(inputs)).isPresent()) {
      stop();
    } else if (!tried.containsAll(inputs)) {
      stop();
      due = true;
      if (!view.adopting() && loop.now().compareTo(calmAt) >= 0) {
        start(IntactFabric.of(view), settings);
      }
    }
  }

  void stop() {
    cancel();
    running = Optional.empty();
    tried = Set.of();
    problem = Optional.empty();
    due = false;
  }

  /** For any thread. */
  void cancel() {
    running.ifPresent(Search::cancel);
  }

  /** Whether a search is running or about to. */
  boolean isDue() {
    return due;
  }

  /** For any thread. */
  Optional<Double> progress() {
    return running.map(Search::done);
  }

  Optional<String> problem() {
    return problem;
  }

  private void start(Fabric fabric, Settings settings) {
    Scheme scheme = settings.scheme();
    Set<String> covered = Sets.union(inputs, SearchInputs.of(fabric, settings)).immutableCopy();
    tried = covered;
    Search search = new Search();
    running = Optional.of(search);
    loop.events()
        .add(
            Event.Kind.PLAN,
            "searching for "
                + scheme
                + " tables, for "
                + (settings.demands().all().isEmpty()
                    ? "equal demands, as none are configured"
                    : "the configured demands"));
    search.start(
        loop.scheduler(),
        () -> {
          Problem posed =
              new Problem(
                  fabric.network(),
                  Optional.of(SearchInputs.demands(fabric, settings)),
                  settings.protection(),
                  Weights.standard());
          Solution solution =
              scheme.solver().orElseThrow().solve(posed, SearchSettings.builder().build(), search);
          return new KeptPlan(
              SavedPlan.of(fabric, solution.tables(), scheme.toString()),
              KeptPlan.Origin.SEARCHED,
              covered);
        },
        plan -> {
          stop();
          onPlan.accept(plan);
        },
        why -> {
          running = Optional.empty();
          due = false;
          problem = Optional.of("the search for " + scheme + " tables failed: " + why);
          loop.events().add(Event.Kind.PROBLEM, problem.get());
          loop.proceed();
        });
  }
}
