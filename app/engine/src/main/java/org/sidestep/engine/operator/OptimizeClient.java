package org.sidestep.engine.operator;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import org.sidestep.engine.model.InvalidInputException;

/** The requests of the {@code optimize} command. None is long, so no search can time one out. */
public final class OptimizeClient {
  private static final Duration POLL_PERIOD = Duration.ofMillis(200);

  private final Caller caller;

  public OptimizeClient(Caller caller) {
    this.caller = caller;
  }

  /**
   * Starts a search and waits for its preview. Throws {@link InvalidInputException} if none comes.
   */
  public JsonNode preview(Map<String, List<String>> parameters, DoubleConsumer progress)
      throws InterruptedException {
    JsonNode run = caller.call("POST", parameters);
    JsonNode id = run.path("id");
    while (run.path("id").equals(id) && run.path("state").asText().equals("searching")) {
      progress.accept(run.path("progress").asDouble());
      Thread.sleep(POLL_PERIOD.toMillis());
      run = caller.call("GET", Map.of());
    }
    if (!run.path("id").equals(id)) {
      throw new InvalidInputException(
          "the search gave no preview: another took its place, or the controller restarted");
    } else if (run.hasNonNull("cause")) {
      throw new InvalidInputException("the search gave no preview: " + run.path("cause").asText());
    }
    return run;
  }

  public JsonNode apply(String id) throws InterruptedException {
    return caller.call("PUT", Map.of("id", List.of(id)));
  }

  public JsonNode cancel() throws InterruptedException {
    return caller.call("DELETE", Map.of());
  }

  /** Makes a request of the route. An error is thrown as {@link InvalidInputException}. */
  public interface Caller {
    JsonNode call(String method, Map<String, List<String>> parameters) throws InterruptedException;
  }
}
