package org.sidestep.engine.control.preview;

import com.google.common.collect.ImmutableList;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Solution;
import org.sidestep.engine.balance.Weights;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.decide.KeptPlan;
import org.sidestep.engine.control.decide.Routing;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.Span;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.protect.Protector;

/** What a search found for the network as it is, beside the tables in force. */
public final class Preview {
  /** Less than this share of the objective is rounding, and not worth a rule. */
  private static final double LEAST_GAIN = 1e-6;

  /** What is left to other traffic of a link that LSPs have reserved in full. */
  private static final double LEAST_SHARE = 0.01;

  private final Score before;
  private final Score after;
  private final Optional<KeptPlan> plan;
  private final int rules;
  private final boolean complete;
  private final ImmutableList<String> assumptions;

  /** Runs the search, and blocks until it ends. The scheme must have one. */
  Preview(Plan present, Demands demands, Scheme scheme, SearchSettings settings, Monitor monitor) {
    Routing routing = present.routing();
    Problem problem =
        new Problem(
            unreserved(present), Optional.of(demands), routing.protection(), Weights.standard());
    Solution solution = scheme.solver().orElseThrow().solve(problem, settings, monitor);
    // The settings' protection may yet change, so the plan takes on only that of the last plan.
    Protection own =
        routing
            .plan()
            .filter(kept -> kept.origin() != KeptPlan.Origin.SEARCHED)
            .map(kept -> kept.plan().protection())
            .orElse(Protection.LINK);
    KeptPlan found =
        new KeptPlan(
            SavedPlan.of(
                present.fabric(), Protector.protect(solution.tables(), own), scheme.toString()),
            KeptPlan.Origin.OPTIMIZED,
            Set.of());
    Routing next = Routing.of(Optional.of(found), routing.protection());
    Score score = new Score(problem, next.tables(present.fabric()));
    before = new Score(problem, present.tables());
    plan =
        Optional.of(found).filter(any -> score.objective() < before.objective() * (1 - LEAST_GAIN));
    after = plan.isPresent() ? score : before;
    rules = plan.isPresent() ? present.changesFor(next) : 0;
    complete = solution.complete();
    assumptions = problem.assumptions();
  }

  public Score before() {
    return before;
  }

  /** The same as {@link #before} unless it {@link #improves}. */
  public Score after() {
    return after;
  }

  public boolean improves() {
    return plan.isPresent();
  }

  /** How many flows and groups would change. */
  public int rules() {
    return rules;
  }

  /** False if the time limit cut the search short. */
  public boolean complete() {
    return complete;
  }

  public ImmutableList<String> assumptions() {
    return assumptions;
  }

  Optional<KeptPlan> plan() {
    return plan;
  }

  /** The network with the capacities that the LSPs' active paths leave. */
  private static Network unreserved(Plan plan) {
    Network whole = plan.fabric().network();
    double[] reserved = new double[2 * whole.linkCount()];
    for (Lsp lsp : plan.lsps().lsps().values()) {
      lsp.directions().stream()
          .flatMap(unidirectional -> Span.arcs(unidirectional.taken(), plan.fabric()).stream())
          .flatMapToInt(IntStream::of)
          .forEach(arc -> reserved[arc] += (double) lsp.spec().rate());
    }
    Network.Builder left = Network.builder();
    whole.nodes().forEach(left::add);
    for (int index = 0; index < whole.linkCount(); index++) {
      Link link = whole.links().get(index);
      left.add(
          link.toBuilder()
              .forward(less(link.forward(), reserved[2 * index]))
              .reverse(less(link.reverse(), reserved[2 * index + 1]))
              .build());
    }
    return left.build();
  }

  private static Direction less(Direction direction, double reserved) {
    return Direction.of(
        direction.cost(),
        direction
            .capacity()
            .map(Bandwidth::bitsPerSecond)
            .map(full -> Bandwidth.ofBitsPerSecond(Math.max(full - reserved, LEAST_SHARE * full))));
  }
}
