package org.sidestep.engine.control;

import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Solution;
import org.sidestep.engine.model.InvalidInputException;

/** How a controller fills its tables when the operator has given it no plan. */
public final class Scheme {
  public static final Scheme SBR = new Scheme("sbr", Optional.empty());
  public static final Scheme BALANCED = searching("balanced", Balanced::solve);

  private final String name;
  private final Optional<Solver> solver;

  private Scheme(String name, Optional<Solver> solver) {
    this.name = name;
    this.solver = solver;
  }

  /** A scheme that a host brings with it. */
  public static Scheme searching(String name, Solver solver) {
    return new Scheme(name, Optional.of(solver));
  }

  /** Finds a name among the engine's own schemes and those that a host offers. */
  public static Scheme parse(String text, List<Scheme> offered) {
    List<Scheme> all = ImmutableList.<Scheme>builder().add(SBR, BALANCED).addAll(offered).build();
    for (Scheme scheme : all) {
      if (scheme.name.equalsIgnoreCase(text)) {
        return scheme;
      }
    }
    throw new InvalidInputException(
        text.equalsIgnoreCase("nlb")
            ? "nlb needs a solver that this controller lacks; make a plan with 'sidestep plan TOPOLOGY --scheme nlb --save FILE', and then run 'sidestep apply FILE'"
            : "'" + text + "' is no scheme; there are " + Joiner.on(", ").join(all));
  }

  /** Empty for shortest paths, which need no search. */
  public Optional<Solver> solver() {
    return solver;
  }

  @Override
  public String toString() {
    return name;
  }

  /** A search for tables. It blocks, and returns soon after its monitor is cancelled. */
  public interface Solver {
    Solution solve(Problem problem, SearchSettings settings, Monitor monitor);
  }
}
