package org.sidestep.cli;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.HttpGuard;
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
  private static final Duration VERIFY_TIMEOUT = Duration.ofMinutes(15);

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

  /** Gets a route's result. */
  Api.Reply get(String route, Class<? extends Answer> type, QueryString query)
      throws InterruptedException {
    return call("GET", route, type, query, "");
  }

  /**
   * Makes any request, with JSON or with an empty body. The reply holds an answer of the given
   * type, or a refusal. Any other is thrown as {@link InvalidInputException}.
   */
  Api.Reply call(
      String method, String route, Class<? extends Answer> type, QueryString query, String json)
      throws InterruptedException {
    HttpResponse<String> response = send(method, route, query, json.getBytes(UTF_8));
    int status = response.statusCode();
    Answer body = Json.received(response.body());
    Optional<ErrorAnswer> error = Json.as(body, ErrorAnswer.class);
    if (status == 401 || (status == 403 && error.isEmpty())) {
      throw new InvalidInputException(base + denial(response));
    }
    if ((status == 200 && Json.as(body, type).isPresent())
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

  private HttpResponse<String> send(String method, String route, QueryString query, byte[] body)
      throws InterruptedException {
    if (body.length > HttpGuard.MAX_BODY_BYTES) {
      throw new InvalidInputException(HttpGuard.tooLarge().failure().error());
    }
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + Api.ROOT + route + query))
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
        route.matches("verify|whatif")
            ? VERIFY_TIMEOUT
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
