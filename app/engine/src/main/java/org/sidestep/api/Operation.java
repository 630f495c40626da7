package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Lists;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.sidestep.api.answer.Answer;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Describes one method of one route: what it takes, what it answers, and the code that answers. A
 * path may end in {@code {name}}, which stands for the parameter of that name.
 */
public final class Operation {
  private static final String NAME = "name";
  private static final String PLACEHOLDER = "{name}";

  private final String id;
  private final String method;
  private final String path;
  private final String summary;
  private final List<Parameter> parameters;
  private Class<? extends Answer> type = Answer.class;
  private BiFunction<Api, Query, Answer> handler =
      (api, query) -> {
        throw new IllegalStateException("no handler");
      };
  private String bodySchema = "";
  private String refusalSchema = "";
  private boolean slow;

  /**
   * Begins a description, which {@link #answers} must complete.
   *
   * @param id the operation's name in the OpenAPI document
   * @param request the method and the path, such as {@code GET status}
   */
  Operation(String id, String request, String summary, Parameter... parameters) {
    this.id = id;
    this.method = request.substring(0, request.indexOf(' '));
    this.path = request.substring(method.length() + 1);
    this.summary = summary;
    this.parameters = List.of(parameters);
  }

  /** The handler gives an answer of the type, or a refusal. It runs on the caller's thread. */
  Operation answers(Class<? extends Answer> answer, BiFunction<Api, Query, Answer> code) {
    type = answer;
    handler = code;
    return this;
  }

  /** Names the OpenAPI schema of the request's body. */
  Operation body(String schema) {
    bodySchema = schema;
    return this;
  }

  /** Names the OpenAPI schema of the answer with status 409. */
  Operation refusal(String schema) {
    refusalSchema = schema;
    return this;
  }

  /** Lets clients wait minutes for the answer. */
  Operation slow() {
    slow = true;
    return this;
  }

  public String id() {
    return id;
  }

  public String method() {
    return method;
  }

  public String path() {
    return path;
  }

  public String summary() {
    return summary;
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  /** All parameters but the one in the path. */
  public List<Parameter> queryParameters() {
    return parameters.stream()
        .filter(each -> !path.endsWith("{" + each.name() + "}"))
        .collect(toImmutableList());
  }

  public Class<? extends Answer> answerType() {
    return type;
  }

  /** Empty if the request has no body. */
  public String bodySchema() {
    return bodySchema;
  }

  /** Empty if the request cannot be refused. */
  public String refusalSchema() {
    return refusalSchema;
  }

  public boolean isSlow() {
    return slow;
  }

  /** The path with a name in it, if it takes one. */
  public String route(String name) {
    return path.replace(PLACEHOLDER, name);
  }

  boolean serves(String route) {
    return path.endsWith(PLACEHOLDER) ? route.startsWith(route("")) : route.equals(path);
  }

  /** The controller's side: answers a request for a route that this serves. */
  Answer answer(Api api, String route, Map<String, List<String>> given, String body) {
    List<String> allowed = Lists.transform(queryParameters(), Parameter::name);
    for (String name : given.keySet()) {
      if (!allowed.contains(name)) {
        String taken = allowed.isEmpty() ? "none" : String.join(", ", allowed);
        throw new InvalidInputException(
            "unknown parameter '" + name + "'; this route takes " + taken);
      }
    }
    Map<String, List<String>> values = new HashMap<>(given);
    if (path.endsWith(PLACEHOLDER)) {
      values.put(NAME, List.of(route.substring(route("").length())));
    }
    return handler.apply(api, new Query(parameters, values, body));
  }

  /** A shell's side: makes the request with those of a command's options that this takes. */
  CommandResult call(Shell shell, Query options, String body) throws InterruptedException {
    String name = options.optional(NAME).orElse("");
    return CommandResult.of(shell.send(this, name, query(options), body), type);
  }

  /** The same, with a file as the body. */
  CommandResult upload(Shell shell, Query options, String file) throws InterruptedException {
    return CommandResult.of(shell.upload(this, query(options), file), type);
  }

  private Map<String, List<String>> query(Query options) {
    Map<String, List<String>> query = new LinkedHashMap<>();
    for (Parameter parameter : queryParameters()) {
      if (options.has(parameter.name())) {
        query.put(parameter.name(), options.all(parameter.name()));
      }
    }
    return query;
  }
}
