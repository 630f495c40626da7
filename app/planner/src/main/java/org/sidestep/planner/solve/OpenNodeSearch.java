package org.sidestep.planner.solve;

import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolverSolutionCallback;
import com.google.ortools.sat.Literal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import org.sidestep.engine.balance.Entries;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Network;

/**
 * Finds, before any load is looked at, how few open nodes a destination's tree can have, and some
 * trees with that few. A sparse network has only a handful, which no small change leads to.
 */
final class OpenNodeSearch {
  private static final int MAX_TREES = 80;

  /** How often each tree is listed, with backups drawn anew. */
  private static final int DRAWS = 3;

  /** None if the solver's work allowed none. */
  final List<Entries> trees = new ArrayList<>();

  /** The fewest that were found. */
  long open;

  /** Whether there is no other tree with that few. */
  boolean exhaustive;

  private final TreeModel tree;
  private final Random random;

  OpenNodeSearch(
      Problem problem, List<Components> left, int destination, Entries hint, Solver solver) {
    CpModel model = new CpModel();
    tree = new TreeModel(model, problem, left, destination);
    random = new Random(destination);
    enumerate(model, solver);
    if (trees.isEmpty()) {
      CpModel lenient = model.getClone();
      tree.hint(lenient, hint);
      lenient.minimize(tree.openCount());
      solver
          .optimize(lenient)
          .ifPresent(
              solution -> {
                open = solution.value(tree.openCount());
                list(solution::booleanValue);
                enumerate(model, solver);
              });
    }
  }

  private void enumerate(CpModel model, Solver solver) {
    CpModel strict = model.getClone();
    strict.addLessOrEqual(tree.openCount(), open);
    exhaustive = solver.enumerate(strict, new Collector());
  }

  private void list(Predicate<Literal> value) {
    for (int draw = 0; draw < DRAWS; draw++) {
      trees.add(tree.read(value, arc -> anySafe(tree.safeBeside(arc), value)));
    }
  }

  private int anySafe(Map<Integer, Literal> backups, Predicate<Literal> value) {
    int[] safe =
        backups.entrySet().stream()
            .filter(backup -> value.test(backup.getValue()))
            .mapToInt(Map.Entry::getKey)
            .toArray();
    return safe.length == 0 ? Network.NONE : safe[random.nextInt(safe.length)];
  }

  private final class Collector extends CpSolverSolutionCallback {
    @Override
    public void onSolutionCallback() {
      list(this::booleanValue);
      if (trees.size() >= MAX_TREES * DRAWS) {
        stopSearch();
      }
    }
  }
}
