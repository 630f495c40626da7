package org.sidestep.api.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sidestep.api.Api;
import org.sidestep.api.HttpGuard;
import org.sidestep.api.Json;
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
        return Optional.of(
            Document.of(
                "text/plain; version=0.0.4", Metrics.of(this::ask, controller.get().activity())));
      case PAGE + "nodes":
        return json(Json.topology(controller.get().snapshot().view().fabric()).path("nodes"));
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

  private JsonNode ask(String route) {
    Api.Reply reply = api.apply(route);
    if (!reply.isOk()) {
      throw new UnavailableException(reply.body().path("error").asText());
    }
    return reply.body();
  }

  private static String first(Map<String, List<String>> parameters, String name) {
    return Iterables.getFirst(parameters.getOrDefault(name, List.of()), "");
  }

  private static Optional<Document> json(JsonNode value) {
    return Optional.of(Document.of(JSON, value.toString()));
  }
}
