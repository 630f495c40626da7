package org.sidestep.api;

import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.ErrorAnswer;
import org.sidestep.api.answer.LspAnswers;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.SpecJson;
import org.sidestep.engine.lsp.UnknownLspException;

/** The routes under {@code lsps}. */
final class LspRoutes {
  private final Controller controller;

  LspRoutes(Controller controller) {
    this.controller = controller;
  }

  Api.Reply collection(String method, Map<String, List<String>> parameters, String body) {
    Query query = method.equals("PUT") ? Query.of(parameters, "dryRun") : Query.of(parameters);
    switch (method) {
      case "GET":
        return Api.Reply.ok(new LspAnswers(controller.snapshot()).all());
      case "POST":
        return edit(Edit.add(SpecJson.read(Bodies.parse(body))), false, LspAnswers::single);
      case "PUT":
        boolean dryRun = query.flag("dryRun");
        return edit(
            Edit.apply(Bodies.specs(body)),
            dryRun,
            (answers, result) -> answers.changes(result, dryRun));
      default:
        return Api.Reply.notAllowed(method, "GET", "POST", "PUT");
    }
  }

  Api.Reply member(String method, String name, Map<String, List<String>> parameters, String body) {
    Query.of(parameters);
    switch (method) {
      case "GET":
        Snapshot snapshot = controller.snapshot();
        return Api.Reply.ok(
            new LspAnswers(snapshot)
                .live(UnknownLspException.find(name, snapshot.lsps().wanted().lsps())));
      case "PATCH":
        return edit(SpecJson.update(name, Bodies.parse(body)), false, LspAnswers::single);
      case "DELETE":
        return edit(Edit.remove(name), false, (answers, result) -> answers.changes(result, false));
      default:
        return Api.Reply.notAllowed(method, "GET", "PATCH", "DELETE");
    }
  }

  private Api.Reply edit(
      Edit edit, boolean dryRun, BiFunction<LspAnswers, EditResult, Answer> form) {
    EditResult result = Bodies.await(controller.edit(edit, dryRun));
    return result
        .refused()
        .map(refused -> Api.Reply.refused(ErrorAnswer.ofLsp(refused.getKey(), refused.getValue())))
        .orElseGet(() -> Api.Reply.ok(form.apply(new LspAnswers(controller.snapshot()), result)));
  }
}
