package org.sidestep.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.SpecJson;
import org.sidestep.engine.lsp.UnknownLspException;
import org.sidestep.engine.model.InvalidInputException;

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
        return Api.Reply.ok(new LspJson(controller.snapshot()).all());
      case "POST":
        return edit(Edit.add(SpecJson.read(Bodies.parse(body))), false, LspJson::single);
      case "PUT":
        boolean dryRun = query.flag("dryRun");
        return edit(
            Edit.apply(specs(Bodies.parse(body))),
            dryRun,
            (json, result) -> json.result(result, dryRun));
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
            new LspJson(snapshot)
                .live(UnknownLspException.find(name, snapshot.lsps().wanted().lsps())));
      case "PATCH":
        return edit(Edit.update(name, Bodies.parse(body)), false, LspJson::single);
      case "DELETE":
        return edit(Edit.remove(name), false, (json, result) -> json.result(result, false));
      default:
        return Api.Reply.notAllowed(method, "GET", "PATCH", "DELETE");
    }
  }

  private Api.Reply edit(
      Edit edit, boolean dryRun, BiFunction<LspJson, EditResult, ObjectNode> form) {
    EditResult result = Bodies.await(controller.edit(edit, dryRun));
    return result
        .refused()
        .map(refused -> Api.Reply.refused(LspJson.refusal(refused.getKey(), refused.getValue())))
        .orElseGet(() -> Api.Reply.ok(form.apply(new LspJson(controller.snapshot()), result)));
  }

  private static List<LspSpec> specs(JsonNode json) {
    if (!json.path("lsps").isArray() || json.size() != 1) {
      throw new InvalidInputException(
          "the body must be {\"lsps\": [...]}, with every LSP that is wanted");
    }
    return SpecJson.readAll(json.path("lsps"));
  }
}
