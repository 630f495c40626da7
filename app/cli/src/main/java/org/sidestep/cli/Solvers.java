package org.sidestep.cli;

import java.time.Duration;
import org.sidestep.engine.control.Scheme;
import org.sidestep.planner.solve.Nlb;

/** The schemes that need OR-Tools, which {@code serve} has and the ONOS application lacks. */
final class Solvers {
  static final Duration NLB_TIME_LIMIT = Duration.ofSeconds(60);

  static final Scheme NLB =
      Scheme.searching(
          "nlb",
          (problem, settings, monitor) ->
              Nlb.solve(
                  problem,
                  settings.toBuilder()
                      .timeLimit(settings.timeLimit().orElse(NLB_TIME_LIMIT))
                      .build(),
                  monitor));

  private Solvers() {}
}
