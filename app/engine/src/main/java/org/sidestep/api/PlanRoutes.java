package org.sidestep.api;

import com.google.common.primitives.Doubles;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sidestep.api.answer.OptimizeAnswer;
import org.sidestep.api.answer.PlanAnswer;
import org.sidestep.api.text.PlanText;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.preview.Optimization;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.plan.PlanReader;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.engine.telemetry.TrafficMatrix;

/** The routes that change the tables: {@code plan} and {@code optimize}. */
final class PlanRoutes {
  private final Controller controller;

  PlanRoutes(Controller controller) {
    this.controller = controller;
  }

  PlanAnswer inForce() {
    return inForce(controller.snapshot(), Optional.empty());
  }

  /** Where the tables of a snapshot come from. */
  PlanAnswer inForce(Snapshot snapshot, Optional<Boolean> installed) {
    return PlanAnswer.of(
        snapshot, controller.plans().progress(), controller.plans().isDurable(), installed);
  }

  PlanAnswer apply(String body) {
    return changed(controller.plans().apply(PlanReader.read(Bodies.parse(body))));
  }

  PlanAnswer drop() {
    return changed(controller.plans().drop());
  }

  private PlanAnswer changed(CompletableFuture<Boolean> change) {
    boolean installed = Bodies.await(change);
    return inForce(controller.snapshot(), Optional.of(installed));
  }

  OptimizeAnswer latestSearch() {
    return answer(controller.optimizer().latest());
  }

  OptimizeAnswer applyPreview(String id) {
    return answer(Optional.of(Bodies.await(controller.optimizer().apply(id))));
  }

  OptimizeAnswer cancelSearch() {
    return answer(Bodies.await(controller.optimizer().cancel()));
  }

  OptimizeAnswer startSearch(Query query) {
    SearchSettings.Builder settings = SearchSettings.builder();
    query.value("effort", PlanRoutes::number).ifPresent(settings::effort);
    query.value("timeLimit", Durations::parse).ifPresent(settings::timeLimit);
    SearchSettings search = settings.build();
    boolean measured = query.text("demands").equals("measured");
    Snapshot snapshot = controller.snapshot();
    Demands demands =
        measured ? measured(snapshot.plan().fabric()) : DemandRoutes.configured(snapshot);
    return answer(
        Optional.of(Bodies.await(controller.optimizer().start(demands, measured, search))));
  }

  private Demands measured(Fabric fabric) {
    TrafficMatrix matrix = controller.matrix();
    List<String> unmeasured = matrix.unmeasured(fabric);
    if (!unmeasured.isEmpty()) {
      throw new UnavailableException(
          PlanText.unmeasured(unmeasured)
              + "; try again in a few seconds, or optimize for the configured demands");
    }
    return matrix.demands(fabric);
  }

  private static double number(String text) {
    return Optional.ofNullable(Doubles.tryParse(text))
        .orElseThrow(() -> new InvalidInputException("'" + text + "' is not a number"));
  }

  private OptimizeAnswer answer(Optional<Optimization> latest) {
    return OptimizeAnswer.of(latest, controller.plans().isDurable());
  }
}
