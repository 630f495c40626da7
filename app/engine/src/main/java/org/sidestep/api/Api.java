package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.ErrorAnswer;
import org.sidestep.api.answer.Json;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.lsp.UnknownLspException;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.UnavailableException;

/**
 * The routes under {@value #ROOT}. Both hosts' REST servers and the Karaf commands pass requests
 * here untouched, so all of them take the same parameters and give the same answers.
 */
public final class Api {
  public static final String ROOT = "/onos/sidestep/";

  private static final int OK = 200;
  private static final int BAD_REQUEST = 400;
  private static final int NOT_FOUND = 404;
  private static final int NOT_ALLOWED = 405;
  private static final int REFUSED = 409;
  private static final int UNAVAILABLE = 503;
  private static final List<String> METHODS = List.of("GET", "POST", "PUT", "PATCH", "DELETE");
  private static final ImmutableList<Operation> OPERATIONS =
      ApiCommand.ALL.stream()
          .flatMap(command -> command.operations().stream())
          .collect(toImmutableList());

  // What the operations' handlers work with.
  final Controller controller;
  final Supplier<Iterable<String>> hostProblems;
  final Operator operator;
  final LspRoutes lsps;
  final PlanRoutes plans;
  final DemandRoutes demands;
  final DrainRoutes drains;
  final ScopeRoutes scope;

  public Api(Controller controller) {
    this(controller, List::of);
  }

  private Api(Controller controller, Supplier<Iterable<String>> hostProblems) {
    this.controller = controller;
    this.hostProblems = hostProblems;
    operator = new Operator(controller);
    lsps = new LspRoutes(controller);
    plans = new PlanRoutes(controller);
    demands = new DemandRoutes(controller);
    drains = new DrainRoutes(controller);
    scope = new ScopeRoutes(controller);
  }

  /** The same API, whose status and preview also list these problems of the host's. */
  public Api withProblems(Supplier<Iterable<String>> problems) {
    return new Api(controller, problems);
  }

  /** Answers a GET of a route such as {@code status}. It may wait for the switches. */
  public Reply get(String route, Map<String, List<String>> parameters) {
    return handle("GET", route, parameters, "");
  }

  /** Answers any request. The route is decoded already, and the body may be empty. */
  public Reply handle(
      String method, String route, Map<String, List<String>> parameters, String body) {
    Map<String, Operation> byMethod =
        Maps.uniqueIndex(
            Iterables.filter(OPERATIONS, each -> each.serves(route)), Operation::method);
    Operation operation = byMethod.get(method);
    if (byMethod.isEmpty()) {
      return method.equals("GET") ? notFound(route) : Reply.notAllowed(method, "GET");
    } else if (operation == null) {
      return Reply.notAllowed(
          method, METHODS.stream().filter(byMethod::containsKey).toArray(String[]::new));
    }
    try {
      Answer answer = operation.answer(this, route, parameters, body);
      return Reply.of(answer instanceof ErrorAnswer ? REFUSED : OK, answer, Optional.empty());
    } catch (UnknownLspException e) {
      return Reply.error(NOT_FOUND, Failures.describe(e));
    } catch (InvalidInputException e) {
      return Reply.error(BAD_REQUEST, Failures.describe(e));
    } catch (UnavailableException e) {
      return Reply.error(UNAVAILABLE, Failures.describe(e));
    }
  }

  private static Reply notFound(String route) {
    List<String> routes =
        OPERATIONS.stream()
            .map(each -> each.path().replaceFirst("/.*", ""))
            .distinct()
            .collect(toImmutableList());
    return Reply.error(NOT_FOUND, "no route '" + route + "'; there are " + series(routes, "and"));
  }

  /** Joins words as in {@code a, b and c}. */
  static String series(List<String> words, String conjunction) {
    return String.join(", ", words).replaceFirst(", (\\w+)$", " " + conjunction + " $1");
  }

  /** An HTTP status with its body. */
  @AutoValue
  public abstract static class Reply {
    public abstract int status();

    /** The result, or an {@link ErrorAnswer}. One from another process is read by {@link #as}. */
    public abstract Answer body();

    /** For a method that the route does not take, the value of the {@code Allow} header. */
    public abstract Optional<String> allow();

    public static Reply of(int status, Answer body, Optional<String> allow) {
      return new AutoValue_Api_Reply(status, body, allow);
    }

    public static Reply error(int status, String message) {
      return of(status, ErrorAnswer.of(message), Optional.empty());
    }

    public static Reply ok(Answer body) {
      return of(OK, body, Optional.empty());
    }

    public static Reply notAllowed(String method, String... allowed) {
      String cause = "this route takes " + series(List.of(allowed), "and") + ", not " + method;
      return of(NOT_ALLOWED, ErrorAnswer.of(cause), Optional.of(String.join(", ", allowed)));
    }

    public final boolean isOk() {
      return status() == OK;
    }

    /**
     * The body as the type that its route gives. Any error is thrown as {@link
     * InvalidInputException}.
     */
    public final <T extends Answer> T as(Class<T> type) {
      if (!isOk()) {
        throw new InvalidInputException(failure().error());
      }
      return read(type);
    }

    /** The body of a reply that is not OK. */
    public final ErrorAnswer failure() {
      return read(ErrorAnswer.class);
    }

    /** The result, or the refusal of a change. Any other error is thrown as by {@link #as}. */
    public final Answer resultOrRefusal(Class<? extends Answer> type) {
      return status() == REFUSED ? failure() : as(type);
    }

    private <T extends Answer> T read(Class<T> type) {
      return Json.as(body(), type)
          .orElseThrow(
              () -> new IllegalStateException("no " + type.getSimpleName() + ": " + body()));
    }
  }
}
