package org.sidestep.api;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.OptimizeAnswer;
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
  public Api.Reply run(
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

  private Api.Reply preview(Map<String, String> parameters, boolean apply, DoubleConsumer progress)
      throws InterruptedException {
    Api.Reply reply = caller.call("POST", parameters);
    Optional<String> id = reply.as(OptimizeAnswer.class).search().map(OptimizeAnswer.SearchRun::id);
    while (true) {
      OptimizeAnswer answer = reply.as(OptimizeAnswer.class);
      OptimizeAnswer.SearchRun run = answer.search().orElse(null);
      if (run == null || !id.equals(Optional.of(run.id()))) {
        throw new InvalidInputException(
            "the search gave no preview: another took its place, or the controller restarted");
      } else if (run.cause().isPresent()) {
        throw new InvalidInputException("the search gave no preview: " + run.cause().get());
      } else if (!answer.state().equals("searching")) {
        return apply ? apply(run.id()) : reply;
      }
      progress.accept(run.progress());
      Thread.sleep(POLL_PERIOD.toMillis());
      reply = caller.call("GET", Map.of());
    }
  }

  private Api.Reply apply(String id) throws InterruptedException {
    return caller.call("PUT", Map.of("id", id));
  }

  /** Makes a request of the route. */
  public interface Caller {
    Api.Reply call(String method, Map<String, String> parameters) throws InterruptedException;
  }
}
