package org.sidestep.api;

import com.google.common.primitives.Doubles;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sidestep.api.answer.OptimizeAnswer;
import org.sidestep.api.answer.PlanAnswer;
import org.sidestep.api.text.PlanText;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.preview.Optimization;
import org.sidestep.engine.control.preview.Optimizer;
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

  Api.Reply plan(String method, Map<String, List<String>> parameters, String body) {
    Query.of(parameters);
    switch (method) {
      case "GET":
        return Api.Reply.ok(inForce(controller.snapshot(), Optional.empty()));
      case "PUT":
        return changed(controller.plans().apply(PlanReader.read(Bodies.parse(body))));
      case "DELETE":
        return changed(controller.plans().drop());
      default:
        return Api.Reply.notAllowed(method, "GET", "PUT", "DELETE");
    }
  }

  private Api.Reply changed(CompletableFuture<Boolean> change) {
    boolean installed = Bodies.await(change);
    return Api.Reply.ok(inForce(controller.snapshot(), Optional.of(installed)));
  }

  Api.Reply optimize(String method, Map<String, List<String>> parameters) {
    Optimizer optimizer = controller.optimizer();
    switch (method) {
      case "GET":
        Query.of(parameters);
        return reply(optimizer.latest());
      case "POST":
        return reply(Optional.of(start(Query.of(parameters, "demands", "effort", "timeLimit"))));
      case "PUT":
        return reply(
            Optional.of(Bodies.await(optimizer.apply(Query.of(parameters, "id").required("id")))));
      case "DELETE":
        Query.of(parameters);
        return reply(Bodies.await(optimizer.cancel()));
      default:
        return Api.Reply.notAllowed(method, "GET", "POST", "PUT", "DELETE");
    }
  }

  /** Where the tables of a snapshot come from. */
  PlanAnswer inForce(Snapshot snapshot, Optional<Boolean> installed) {
    return PlanAnswer.of(
        snapshot, controller.plans().progress(), controller.plans().isDurable(), installed);
  }

  private Optimization start(Query query) {
    SearchSettings.Builder settings = SearchSettings.builder();
    query.value("effort", PlanRoutes::number).ifPresent(settings::effort);
    query.value("timeLimit", Durations::parse).ifPresent(settings::timeLimit);
    SearchSettings search = settings.build();
    boolean measured = DemandRoutes.isMeasured(query);
    Snapshot snapshot = controller.snapshot();
    Demands demands =
        measured ? measured(snapshot.plan().fabric()) : DemandRoutes.configured(snapshot);
    return Bodies.await(controller.optimizer().start(demands, measured, search));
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

  private Api.Reply reply(Optional<Optimization> latest) {
    return Api.Reply.ok(OptimizeAnswer.of(latest, controller.plans().isDurable()));
  }
}
