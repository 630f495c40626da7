package org.sidestep.api;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.InvalidInputException;

/** The requests of the {@code optimize} command. None is long, so no search can time one out. */
public final class OptimizeClient {
  private static final Duration POLL_PERIOD = Duration.ofMillis(200);

  private final Caller caller;

  public OptimizeClient(Caller caller) {
    this.caller = caller;
  }

  /** The parameters of a search, from those of the command's options that are given. */
  public static Map<String, String> search(
      boolean configured, @Nullable String effort, @Nullable String timeLimit) {
    Map<String, String> parameters = new HashMap<>();
    if (configured) {
      parameters.put("demands", "configured");
    }
    Optional.ofNullable(effort).ifPresent(value -> parameters.put("effort", value));
    Optional.ofNullable(timeLimit).ifPresent(value -> parameters.put("timeLimit", value));
    return parameters;
  }

  /** Does what the options say. Throws {@link InvalidInputException} if that cannot be done. */
  public JsonNode run(
      Map<String, String> search,
      Optional<String> id,
      boolean apply,
      boolean cancel,
      DoubleConsumer progress)
      throws InterruptedException {
    if (cancel && (apply || id.isPresent() || !search.isEmpty())) {
      throw new InvalidInputException("--cancel goes with no other choice");
    } else if (id.isPresent() && (!apply || !search.isEmpty())) {
      throw new InvalidInputException("a preview's ID needs --apply, and no option of a search");
    } else if (cancel) {
      return caller.call("DELETE", Map.of());
    }
    return id.isPresent() ? apply(id.get()) : preview(search, apply, progress);
  }

  private JsonNode preview(Map<String, String> parameters, boolean apply, DoubleConsumer progress)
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
    return apply ? apply(id.asText()) : run;
  }

  private JsonNode apply(String id) throws InterruptedException {
    return caller.call("PUT", Map.of("id", id));
  }

  /** Makes a request of the route. An error is thrown as {@link InvalidInputException}. */
  public interface Caller {
    JsonNode call(String method, Map<String, String> parameters) throws InterruptedException;
  }
}
