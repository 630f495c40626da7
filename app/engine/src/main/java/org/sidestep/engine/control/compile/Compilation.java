package org.sidestep.engine.control.compile;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.decide.Target;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.store.UnavailableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Compiles a target to rules, and orders the steps that lead there from the installed ones. */
public final class Compilation {
  private static final Logger LOG = LoggerFactory.getLogger(Compilation.class);

  /** Takes a plan, as much of its rules as the switches will hold, and the steps to those. */
  public interface Receiver {
    void accept(Plan plan, Program program, List<Step> steps);
  }

  private final Target target;
  private final Plan last;
  private final Map<Dpid, SwitchRules> installed;

  /** Whatever still holds of the {@code last} plan is not computed again. */
  public Compilation(Target target, Plan last, Map<Dpid, SwitchRules> installed) {
    this.target = target;
    this.last = last;
    this.installed = installed;
  }

  public Target target() {
    return target;
  }

  /** Works on the planner's thread. One of the callbacks then runs on the control thread. */
  public void start(Scheduler scheduler, Receiver onResult, Consumer<String> onFailure) {
    scheduler.compute(
        () -> {
          try {
            Plan next = last.next(target, installed);
            View view = target.view();
            Program program =
                next.program()
                    .tailored(view.fabric().limits(), installed, view.unreachable().keySet());
            List<Step> steps = UpdateOrder.steps(installed, program);
            scheduler.execute(() -> onResult.accept(next, program, steps));
          } catch (UnavailableException e) {
            scheduler.execute(() -> onFailure.accept(Failures.describe(e)));
          } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("Planning failed", e);
            scheduler.execute(() -> onFailure.accept("planning failed: " + Failures.describe(e)));
          }
        });
  }
}
