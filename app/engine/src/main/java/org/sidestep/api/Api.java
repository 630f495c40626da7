package org.sidestep.api;

import com.google.auto.value.AutoValue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.DetoursAnswer;
import org.sidestep.api.answer.ErrorAnswer;
import org.sidestep.api.answer.EventsAnswer;
import org.sidestep.api.answer.Json;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.TraceAnswer;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.lsp.UnknownLspException;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.engine.verify.Transport;
import org.sidestep.engine.verify.Verifier;
import org.sidestep.engine.verify.VlanTag;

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
  private static final String LSP = "lsps/";
  private static final String DRAIN = "drains/";
  private static final int MAX_DSCP = 63;
  private static final int DEFAULT_EVENTS = 100;
  private static final int MAX_PORT = 65_535;
  private static final int MAX_EVENTS = 1_000_000;

  private final Operator operator;
  private final LspRoutes lsps;
  private final PlanRoutes plans;
  private final DemandRoutes demands;
  private final DrainRoutes drains;
  private final ScopeRoutes scope;
  private final Controller controller;
  private final Supplier<Iterable<String>> hostProblems;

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
    try {
      if (route.equals("lsps")) {
        return lsps.collection(method, parameters, body);
      } else if (route.startsWith(LSP)) {
        return lsps.member(method, route.substring(LSP.length()), parameters, body);
      } else if (route.equals("drains")) {
        return drains.collection(method, parameters);
      } else if (route.startsWith(DRAIN)) {
        return drains.member(method, route.substring(DRAIN.length()), parameters);
      } else if (route.equals("plan")) {
        return plans.plan(method, parameters, body);
      } else if (route.equals("optimize")) {
        return plans.optimize(method, parameters);
      }
      return method.equals("GET") ? read(route, parameters) : Reply.notAllowed(method, "GET");
    } catch (UnknownLspException e) {
      return Reply.error(NOT_FOUND, Failures.describe(e));
    } catch (InvalidInputException e) {
      return Reply.error(BAD_REQUEST, Failures.describe(e));
    } catch (UnavailableException e) {
      return Reply.error(UNAVAILABLE, Failures.describe(e));
    }
  }

  private Reply read(String route, Map<String, List<String>> parameters) {
    switch (route) {
      case "status":
        Query.of(parameters);
        return Reply.ok(operator.status(hostProblems.get()));
      case "links":
        Query.of(parameters);
        return Reply.ok(LinksAnswer.of(controller.snapshot()));
      case "detours":
        Query.of(parameters);
        return Reply.ok(DetoursAnswer.of(controller.snapshot()));
      case "demands":
        Query.of(parameters);
        return Reply.ok(demands.demands());
      case "whatif":
        return Reply.ok(demands.whatIf(parameters));
      case "preview":
        return Reply.ok(scope.preview(parameters, hostProblems.get()));
      case "routes":
        Query routes = Query.of(parameters, "node", "destination");
        return Reply.ok(operator.routes(routes.optional("node"), routes.optional("destination")));
      case "trace":
        return Reply.ok(
            trace(
                Query.of(
                    parameters,
                    "from",
                    "to",
                    "fail",
                    "vlan",
                    "pcp",
                    "protocol",
                    "sourcePort",
                    "destinationPort",
                    "dscp")));
      case "verify":
        return Reply.ok(
            operator.verify(
                Query.of(parameters, "failures")
                    .number("failures", 0, Verifier.MAX_FAILURES)
                    .orElse(1)));
      case "events":
        return Reply.ok(
            EventsAnswer.of(
                controller.events(),
                Query.of(parameters, "limit")
                    .number("limit", 1, MAX_EVENTS)
                    .orElse(DEFAULT_EVENTS)));
      default:
        return Reply.error(
            NOT_FOUND,
            "no route '"
                + route
                + "'; there are status, links, detours, routes, trace, verify, events, demands, whatif, preview, plan, optimize, drains and lsps");
    }
  }

  private TraceAnswer trace(Query query) {
    Optional<Integer> vid = query.number("vlan", 0, 4094);
    Optional<Integer> pcp = query.number("pcp", 0, 7);
    List<VlanTag> tags =
        vid.isEmpty() && pcp.isEmpty()
            ? List.of()
            : List.of(VlanTag.of(vid.orElse(0), pcp.orElse(0)));
    return operator.trace(
        query.required("from"),
        query.required("to"),
        query.all("fail"),
        tags,
        transport(query),
        query.number("dscp", 0, MAX_DSCP).orElse(0));
  }

  private static Optional<Transport> transport(Query query) {
    Optional<String> name = query.optional("protocol");
    Optional<Integer> from = query.number("sourcePort", 0, MAX_PORT);
    Optional<Integer> to = query.number("destinationPort", 0, MAX_PORT);
    if (name.isEmpty() && from.isEmpty() && to.isEmpty()) {
      return Optional.empty();
    }
    String protocol = name.orElse("udp");
    if (!protocol.matches("(tcp|udp)6?")) {
      throw new InvalidInputException(
          "'protocol' must be tcp, udp, tcp6 or udp6, not '" + protocol + "'");
    }
    return Optional.of(
        Transport.of(
            protocol.endsWith("6") ? Protocols.IPV6 : Protocols.IPV4,
            protocol.startsWith("tcp") ? Protocols.TCP : Protocols.UDP,
            from.orElse(0),
            to.orElse(0)));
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

    static Reply refused(Answer body) {
      return of(REFUSED, body, Optional.empty());
    }

    public static Reply notAllowed(String method, String... allowed) {
      String all = String.join(", ", allowed);
      return of(
          NOT_ALLOWED,
          error(
                  NOT_ALLOWED,
                  "this route takes "
                      + all.replaceFirst(", (\\w+)$", " and $1")
                      + ", not "
                      + method)
              .body(),
          Optional.of(all));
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
