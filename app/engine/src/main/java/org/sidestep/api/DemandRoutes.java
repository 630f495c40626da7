package org.sidestep.api;

import com.google.common.collect.Lists;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.DemandsAnswer;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.FailureNames;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.telemetry.TrafficMatrix;
import org.sidestep.engine.whatif.LspLoad;
import org.sidestep.engine.whatif.Question;
import org.sidestep.engine.whatif.WhatIf;

/** The routes that read the traffic matrix: {@code demands} and {@code whatif}. */
final class DemandRoutes {
  private final Controller controller;

  DemandRoutes(Controller controller) {
    this.controller = controller;
  }

  DemandsAnswer demands() {
    TrafficMatrix matrix = controller.matrix();
    Fabric fabric = controller.snapshot().view().fabric();
    return DemandsAnswer.of(matrix.demands(fabric), matrix.unmeasured(fabric));
  }

  WhatIfAnswer whatIf(Query query) {
    Snapshot snapshot = controller.snapshot();
    Plan plan = snapshot.plan();
    Fabric fabric = plan.fabric();
    Question question = question(query, snapshot);
    boolean measured = query.text("demands").equals("measured");
    TrafficMatrix matrix = measured ? controller.matrix() : new TrafficMatrix(Map.of());
    List<String> unmeasured = measured ? matrix.unmeasured(fabric) : List.of();
    Map<Integer, Double> rates = measured ? snapshot.lsps().rates() : Map.of();
    Collection<Lsp> lsps = snapshot.lsps().confirmed().values();
    WhatIf answer =
        WhatIf.ask(
            plan.tables(),
            measured ? matrix.demands(fabric) : configured(snapshot),
            Questions.loads(
                lsps,
                fabric,
                (lsp, direction) -> rate((double) lsp.spec().rate(), rates.get(direction.id()))),
            question);
    return WhatIfAnswer.live(answer, lsps.size(), unmeasured);
  }

  /**
   * What the measured traffic would offer the busiest link of a plan; empty if that is not known.
   */
  Optional<Double> peakUtilization(Plan plan, Snapshot snapshot) {
    TrafficMatrix matrix = controller.matrix();
    if (!matrix.unmeasured(plan.fabric()).isEmpty()) {
      return Optional.empty();
    }
    List<LspLoad> lsps =
        Questions.loads(
            plan.lsps().lsps().values(),
            plan.fabric(),
            (lsp, direction) ->
                rate((double) lsp.spec().rate(), snapshot.lsps().rates().get(direction.id())));
    Question intact = Question.builder().failures(List.of(Failure.none())).build();
    return WhatIf.ask(plan.tables(), matrix.demands(plan.fabric()), lsps, intact)
        .normal()
        .peakUtilization();
  }

  static Demands configured(Snapshot snapshot) {
    Demands demands = snapshot.settings().demands();
    if (demands.all().isEmpty()) {
      throw new InvalidInputException(
          "no demands are configured; give them to 'serve --demands', or in ONOS's network configuration");
    }
    return demands;
  }

  private static double rate(double reserved, @Nullable Double measured) {
    return measured == null ? reserved : measured;
  }

  private static Question question(Query query, Snapshot snapshot) {
    Fabric fabric = snapshot.plan().fabric();
    FailureNames names = new FailureNames(fabric.network());
    for (String name : query.all("fail")) {
      if (Operator.isDown(name, snapshot.view())) {
        throw new InvalidInputException("link '" + name + "' is down already");
      }
    }
    Question.Builder question =
        Question.builder().failures(Lists.transform(query.all("fail"), names::failure));
    query.value("sweep", Protection::parse).ifPresent(question::sweep);
    query.value("growth", Questions::growth).ifPresent(question::growth);
    query
        .value("maxUtilization", DetourSettings::parseThreshold)
        .ifPresent(question::maxUtilization);
    if (query.flag("replanned")) {
      question.replanning(Questions.replanning(snapshot.plan(), snapshot.view()));
    }
    return question.build();
  }
}
