package org.sidestep.onos.shell;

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
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.Json;
import org.sidestep.api.text.Text;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.onos.SidestepService;

/** A command that prints the answer of one route, as text or with {@code -j} as JSON. */
abstract class ApiCommand extends AbstractShellCommand {
  private final String route;
  private final Class<? extends Answer> type;

  ApiCommand(String route, Class<? extends Answer> type) {
    this.route = route;
    this.type = type;
  }

  /** Hands over each parameter that may be given: a string, a list of them, or null. */
  void parameters(BiConsumer<String, @Nullable Object> parameter) {}

  /** Makes the request. */
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    return service.get(route, query);
  }

  /** The type of the answer to this request. */
  Class<? extends Answer> type() {
    return type;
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
    Answer answer;
    try {
      reply = send(get(SidestepService.class), query);
      answer = reply.resultOrRefusal(type());
    } catch (InvalidInputException e) {
      error("%s", Text.printable(Failures.describe(e)));
      return;
    }
    if (outputJson()) {
      print("%s", Json.write(reply.body()));
    } else if (reply.isOk()) {
      Text.of(answer).lines().forEach(line -> print("%s", line));
    } else {
      error("%s", Text.printable(reply.failure().error()));
    }
    Text.warnings(answer).forEach(line -> error("warning: %s", Text.printable(line)));
  }
}
