package org.sidestep.api.web;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import java.util.Map;
import org.sidestep.api.Api;
import org.sidestep.api.answer.Json;

/** An HTTP response, for a host to send as it is. */
@AutoValue
public abstract class Document {
  /** Nothing but the page's own files may run or load, and no string can become markup. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";

  private static final int OK = 200;

  public abstract int status();

  public abstract ImmutableMap<String, String> headers();

  /** To be sent as UTF-8. */
  public abstract String body();

  public static Document of(Api.Reply reply) {
    Document document = of(reply.status(), "application/json", Json.write(reply.body()) + "\n");
    ImmutableMap.Builder<String, String> headers =
        ImmutableMap.<String, String>builder().putAll(document.headers());
    reply.allow().ifPresent(methods -> headers.put("Allow", methods));
    return new AutoValue_Document(document.status(), headers.build(), document.body());
  }

  /** For a host that passes on a response which was made elsewhere. */
  public static Document of(int status, Map<String, String> headers, String body) {
    return new AutoValue_Document(status, ImmutableMap.copyOf(headers), body);
  }

  static Document of(String type, String body) {
    return of(OK, type + "; charset=utf-8", body);
  }

  private static Document of(int status, String type, String body) {
    return new AutoValue_Document(
        status,
        ImmutableMap.of(
            "Content-Type",
            type,
            "Content-Security-Policy",
            POLICY,
            "Cross-Origin-Resource-Policy",
            "same-origin",
            "X-Content-Type-Options",
            "nosniff",
            "Cache-Control",
            "no-store"),
        body);
  }
}
