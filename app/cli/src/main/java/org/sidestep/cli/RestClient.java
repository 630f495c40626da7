package org.sidestep.cli;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.HttpGuard;
import org.sidestep.api.Operation;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.ErrorAnswer;
import org.sidestep.api.answer.Json;
import org.sidestep.embedded.Token;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;

/** A client of either host's REST API. No message of it ever holds a credential. */
final class RestClient {
  private static final Pattern URL =
      Pattern.compile(
          "(?s)(?:(?<scheme>[a-zA-Z]+)://)?(?:(?<user>[^:]*)(?::(?<password>.*))?@)?(?<rest>.*)");
  private static final String BEARER = "Bearer ";
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration ANSWER_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration CHANGE_TIMEOUT = Duration.ofSeconds(60);
  private static final Duration SLOW_TIMEOUT = Duration.ofMinutes(15);

  private final String base;
  private final Optional<String> authorization;

  private RestClient(String base, Optional<String> authorization) {
    this.base = base;
    this.authorization = authorization;
  }

  /**
   * The URL may lack {@code http://} or end in the API's root. Its own login wins, and then the
   * token.
   */
  static RestClient of(
      String url, Optional<String> user, Optional<String> password, Optional<Token> token) {
    Matcher parts = URL.matcher(url.strip());
    checkArgument(parts.matches());
    String scheme =
        Optional.ofNullable(parts.group("scheme")).map(Ascii::toLowerCase).orElse("http");
    String base = scheme + "://" + parts.group("rest").replaceFirst("(/onos(/sidestep)?)?/*$", "");
    if (!isUsable(base)) {
      throw new InvalidInputException("the controller's URL must have the form http://HOST:PORT");
    }
    Optional<String> secret = decoded(parts.group("password")).or(() -> password);
    Function<String, String> login =
        name ->
            "Basic "
                + Base64.getEncoder()
                    .encodeToString((name + ":" + secret.orElse("")).getBytes(UTF_8));
    return new RestClient(
        base,
        decoded(parts.group("user"))
            .map(login)
            .or(() -> token.map(bearer -> BEARER + bearer.text()))
            .or(() -> user.map(login)));
  }

  /** For messages that quote the command line. */
  static String withoutCredentials(String message) {
    return message.replaceAll("(?s)[^'=/:\\s]*:(?!//).*@", "");
  }

  /** Gets the result of a command that takes no options. */
  <T extends Answer> T get(String command, Class<T> type) throws InterruptedException {
    return call(ApiCommand.named(command).operations().get(0), "", Map.of(), "").as(type);
  }

  /**
   * Makes any request, with JSON or with an empty body. The reply holds an answer of the
   * operation's type, or a refusal. Any other is thrown as {@link InvalidInputException}.
   */
  Api.Reply call(Operation operation, String name, Map<String, List<String>> query, String json)
      throws InterruptedException {
    HttpResponse<String> response =
        send(operation, target(operation, name, query), json.getBytes(UTF_8));
    int status = response.statusCode();
    Answer body = Json.received(response.body());
    Optional<ErrorAnswer> error = Json.as(body, ErrorAnswer.class);
    if (status == 401 || (status == 403 && error.isEmpty())) {
      throw new InvalidInputException(base + denial(response));
    }
    if ((status == 200 && Json.as(body, operation.answerType()).isPresent())
        || (status == 409 && error.flatMap(ErrorAnswer::refusal).isPresent())) {
      return Api.Reply.of(status, body, Optional.empty());
    }
    if (error.isPresent()) {
      throw new InvalidInputException(error.get().error());
    }
    throw new InvalidInputException(
        base
            + " did not answer as Sidestep does (HTTP "
            + status
            + "); in ONOS, is the app active?");
  }

  /** Only the embedded controller asks for a bearer token. */
  private String denial(HttpResponse<String> response) {
    boolean sentToken = authorization.filter(value -> value.startsWith(BEARER)).isPresent();
    if (response.headers().allValues("WWW-Authenticate").stream()
        .anyMatch(challenge -> challenge.startsWith(BEARER))) {
      return sentToken
          ? " refused the token (HTTP 401)"
          : " wants its token; give --token-file, or set SIDESTEP_TOKEN";
    } else if (sentToken || authorization.isEmpty()) {
      return " wants a login"
          + (sentToken ? " and not a token" : "")
          + "; set SIDESTEP_USER and SIDESTEP_PASSWORD";
    }
    return response.statusCode() == 401
        ? " refused the user name or password (HTTP 401)"
        : " does not let this user do that (HTTP 403)";
  }

  /** The escaped route and query of a request. */
  private static String target(Operation operation, String name, Map<String, List<String>> query) {
    // A server would take these for a part of the path.
    if (operation.path().startsWith("lsps/") && name.matches("(?s)\\.{0,2}|.*/.*")) {
      throw new InvalidInputException("no LSP can be called '" + name + "'");
    }
    StringJoiner parameters = new StringJoiner("&", "?", "").setEmptyValue("");
    query.forEach(
        (key, values) -> values.forEach(value -> parameters.add(key + "=" + escape(value))));
    // A link's default id has slashes, which some servers refuse when they are escaped.
    return operation.route(escape(name).replace("%2F", "/")) + parameters;
  }

  private static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  private HttpResponse<String> send(Operation operation, String target, byte[] body)
      throws InterruptedException {
    String method = operation.method();
    if (body.length > HttpGuard.MAX_BODY_BYTES) {
      throw new InvalidInputException(HttpGuard.tooLarge().failure().error());
    }
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + Api.ROOT + target))
            .header("Accept", "application/json");
    if (body.length > 0) {
      request
          .header("Content-Type", "application/json")
          .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
    } else if (HttpGuard.isWrite(method)) {
      request.method(method, HttpRequest.BodyPublishers.noBody());
    }
    authorization.ifPresent(value -> request.header("Authorization", value));
    Duration timeout =
        operation.isSlow()
            ? SLOW_TIMEOUT
            : HttpGuard.isWrite(method) ? CHANGE_TIMEOUT : ANSWER_TIMEOUT;
    String doubt = HttpGuard.isWrite(method) ? "; the change may have been made" : "";
    try {
      return HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(CONNECT_TIMEOUT)
          .build()
          .sendAsync(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8))
          .get(timeout.toSeconds(), TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      throw new InvalidInputException(
          base + " did not answer in " + timeout.toSeconds() + " s" + doubt, e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof ConnectException
          || e.getCause() instanceof HttpTimeoutException) {
        throw new InvalidInputException(
            "no controller at " + base + "; start 'sidestep serve', or give --controller URL", e);
      }
      throw new InvalidInputException(
          "no usable answer from " + base + ": " + Failures.describe(e) + doubt, e);
    }
  }

  private static boolean isUsable(String base) {
    try {
      URI uri = new URI(base);
      return uri.getScheme().matches("https?")
          && uri.getHost() != null
          && uri.getPort() <= 0xffff
          && uri.getQuery() == null
          && uri.getFragment() == null;
    } catch (URISyntaxException e) {
      return false;
    }
  }

  /** Undoes percent-escapes. A percent sign that begins none stands for itself. */
  private static Optional<String> decoded(@Nullable String part) {
    return Optional.ofNullable(part)
        .map(text -> text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"))
        .map(text -> URLDecoder.decode(text, UTF_8));
  }
}
