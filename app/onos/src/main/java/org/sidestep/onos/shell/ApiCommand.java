package org.sidestep.onos.shell;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.cli.AbstractShellCommand;
import org.sidestep.api.Api;
import org.sidestep.api.HttpGuard;
import org.sidestep.api.SpecFlags;
import org.sidestep.api.text.Text;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.onos.SidestepService;

/** A command that prints the answer of one route, as text or with {@code -j} as JSON. */
abstract class ApiCommand extends AbstractShellCommand {
  private final String route;

  /** Takes the name of the answer's form in {@link Text}, which for a GET is its route. */
  ApiCommand(String route) {
    this.route = route;
  }

  /** Hands over each parameter that may be given: a string, a list of them, or null. */
  void parameters(BiConsumer<String, @Nullable Object> parameter) {}

  /** Makes the request. */
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    return service.get(route, query);
  }

  /** What to say beside an answer, a line each. */
  List<String> warnings(JsonNode answer) {
    return SpecFlags.warnings(answer);
  }

  /** Makes a request whose body is a file on this node. */
  static Api.Reply withFile(String file, Function<String, Api.Reply> request) {
    try (InputStream in = new FileInputStream(file)) {
      return HttpGuard.withText(in.readNBytes(HttpGuard.MAX_BODY_BYTES + 1), request);
    } catch (IOException e) {
      throw new InvalidInputException("cannot read " + Failures.describe(e), e);
    }
  }

  @Override
  protected final void doExecute() {
    Map<String, List<String>> query = new HashMap<>();
    parameters(
        (name, value) -> {
          if (value != null) {
            List<?> values = value instanceof List ? (List<?>) value : List.of(value);
            query.put(name, Lists.transform(values, Object::toString));
          }
        });
    Api.Reply reply;
    try {
      reply = send(get(SidestepService.class), query);
    } catch (InvalidInputException e) {
      error("%s", Text.printable(Failures.describe(e)));
      return;
    }
    if (!reply.isOk() && !(outputJson() && reply.body().has("refusal"))) {
      error("%s", Text.printable(reply.body().path("error").asText()));
    } else if (outputJson()) {
      print("%s", reply.body());
    } else {
      Text.of(route, reply.body()).lines().forEach(line -> print("%s", line));
    }
    warnings(reply.body()).forEach(line -> error("warning: %s", Text.printable(line)));
  }
}
