package org.sidestep.api.web;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sidestep.api.Api;
import org.sidestep.api.HttpGuard;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.DetoursAnswer;
import org.sidestep.api.answer.Json;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.LspsAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.engine.control.Activity;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.UnavailableException;

/**
 * The routes under {@value Api#ROOT} that are not the API's: the page and the metrics. What lies
 * under {@code page/} is the page's own, and may change with it.
 */
public final class Site {
  private static final String PAGE = "page/";
  private static final String JSON = "application/json";
  private static final int BAD_REQUEST = 400;
  private static final int UNAVAILABLE = 503;

  private final Function<String, Api.Reply> api;
  private final Supplier<Controller> controller;

  /**
   * Makes a site, which serves the page's files even while there is no controller.
   *
   * @param api answers a GET of a route, as the host does
   * @param controller may throw {@link UnavailableException}
   */
  public Site(Function<String, Api.Reply> api, Supplier<Controller> controller) {
    this.api = api;
    this.controller = controller;
  }

  /** Empty if the request is for the API to answer. */
  public Optional<Document> answer(
      String method, String route, Map<String, List<String>> parameters) {
    try {
      return HttpGuard.isWrite(method) ? Optional.empty() : get(route, parameters);
    } catch (InvalidInputException e) {
      return Optional.of(Document.of(Api.Reply.error(BAD_REQUEST, Failures.describe(e))));
    } catch (UnavailableException e) {
      return Optional.of(Document.of(Api.Reply.error(UNAVAILABLE, Failures.describe(e))));
    }
  }

  private Optional<Document> get(String route, Map<String, List<String>> parameters) {
    switch (route) {
      case "":
        return PageFiles.find("live.html");
      case "metrics":
        return Optional.of(Document.of("text/plain; version=0.0.4", metrics()));
      case PAGE + "nodes":
        return json(TopologyAnswer.of(controller.get().snapshot().view().fabric()).nodes());
      case PAGE + "paths":
        return json(
            PairPaths.of(
                controller.get().snapshot(), first(parameters, "from"), first(parameters, "to")));
      default:
        return route.startsWith(PAGE)
            ? PageFiles.find(route.substring(PAGE.length()))
            : Optional.empty();
    }
  }

  private String metrics() {
    Activity activity = controller.get().activity();
    return Metrics.of(
        ask("status", StatusAnswer.class),
        ask("links", LinksAnswer.class),
        ask("detours", DetoursAnswer.class),
        ask("lsps", LspsAnswer.class),
        activity);
  }

  private <T extends Answer> T ask(String route, Class<T> type) {
    Api.Reply reply = api.apply(route);
    if (!reply.isOk()) {
      throw new UnavailableException(reply.failure().error());
    }
    return reply.as(type);
  }

  private static String first(Map<String, List<String>> parameters, String name) {
    return Iterables.getFirst(parameters.getOrDefault(name, List.of()), "");
  }

  private static Optional<Document> json(Object value) {
    return Optional.of(Document.of(JSON, Json.write(value)));
  }
}
