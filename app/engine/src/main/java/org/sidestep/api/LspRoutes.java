package org.sidestep.api;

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

  Answer list() {
    return new LspAnswers(controller.snapshot()).all();
  }

  Answer show(String name) {
    Snapshot snapshot = controller.snapshot();
    return new LspAnswers(snapshot)
        .live(UnknownLspException.find(name, snapshot.lsps().wanted().lsps()));
  }

  Answer add(String body) {
    return edit(Edit.add(SpecJson.read(Bodies.parse(body))), false, LspAnswers::single);
  }

  Answer update(String name, String body) {
    return edit(SpecJson.update(name, Bodies.parse(body)), false, LspAnswers::single);
  }

  Answer remove(String name) {
    return edit(Edit.remove(name), false, (answers, result) -> answers.changes(result, false));
  }

  Answer apply(boolean dryRun, String body) {
    return edit(
        Edit.apply(Bodies.specs(body)),
        dryRun,
        (answers, result) -> answers.changes(result, dryRun));
  }

  private Answer edit(Edit edit, boolean dryRun, BiFunction<LspAnswers, EditResult, Answer> form) {
    EditResult result = Bodies.await(controller.edit(edit, dryRun));
    return result
        .refused()
        .<Answer>map(refused -> ErrorAnswer.ofLsp(refused.getKey(), refused.getValue()))
        .orElseGet(() -> form.apply(new LspAnswers(controller.snapshot()), result));
  }
}
