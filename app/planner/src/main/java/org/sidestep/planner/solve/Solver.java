package org.sidestep.planner.solve;

import static com.google.common.base.Preconditions.checkState;

import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.CpSolverSolutionCallback;
import com.google.ortools.sat.CpSolverStatus;
import java.util.Optional;
import org.sidestep.engine.balance.SearchProgress;

/**
 * Runs CP-SAT, the integer solver of OR-Tools, on one thread and for an amount of its own measure
 * of work, so that the same model always gives the same answer.
 */
final class Solver {
  private final SearchProgress watch;
  private final int seed;
  private final double work;

  Solver(SearchProgress watch, long seed, double work) {
    this.watch = watch;
    this.seed = Long.hashCode(seed) & Integer.MAX_VALUE;
    this.work = work;
  }

  /** The best solution, or the best that the work allowed; none if it allowed none. */
  Optional<CpSolver> optimize(CpModel model) {
    CpSolver solver = create();
    CpSolverStatus status = watch.mustStop() ? CpSolverStatus.UNKNOWN : solver.solve(model);
    checkState(status != CpSolverStatus.MODEL_INVALID, "the solver refuses a model");
    noteTime(status);
    return status == CpSolverStatus.OPTIMAL || status == CpSolverStatus.FEASIBLE
        ? Optional.of(solver)
        : Optional.empty();
  }

  /** Shows the callback one solution after another, and returns whether it saw them all. */
  boolean enumerate(CpModel model, CpSolverSolutionCallback callback) {
    CpSolver solver = create();
    solver.getParameters().setEnumerateAllSolutions(true);
    CpSolverStatus status =
        watch.mustStop() ? CpSolverStatus.UNKNOWN : solver.solve(model, callback);
    noteTime(status);
    return status == CpSolverStatus.OPTIMAL;
  }

  /** Lets the watch know if it was the time, and not the work, that ran out. */
  private void noteTime(CpSolverStatus status) {
    if (status != CpSolverStatus.OPTIMAL) {
      watch.mustStop();
    }
  }

  /** These models have weak relaxations, and are too small for preparation to pay. */
  private CpSolver create() {
    CpSolver solver = new CpSolver();
    solver
        .getParameters()
        .setNumWorkers(1)
        .setRandomSeed(seed)
        .setMaxDeterministicTime(work)
        .setMaxTimeInSeconds(Math.max(0, watch.secondsLeft()))
        .setLinearizationLevel(0)
        .setCpModelPresolve(false)
        .setCpModelProbingLevel(0)
        .setSymmetryLevel(0)
        .setCatchSigintSignal(false);
    return solver;
  }
}
