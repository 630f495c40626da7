package org.sidestep.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.common.base.Utf8;
import com.google.common.primitives.Longs;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What both hosts' REST servers demand of a request before they pass it to the {@link Api}. */
public final class HttpGuard {
  public static final int MAX_BODY_BYTES = 8 << 20;

  private HttpGuard() {}

  public static boolean isWrite(String method) {
    return !method.equals("GET") && !method.equals("HEAD");
  }

  /**
   * The refusal that the headers alone call for. A page of another site can make a browser send a
   * request, with the user's login, but cannot hide its origin or call its body JSON.
   *
   * @param header gives a header's value, or null
   */
  public static Optional<Api.Reply> check(
      String method, Function<String, @Nullable String> header) {
    if (isCrossSite(method, header)) {
      return Optional.of(Api.Reply.error(403, "a page of another site may not use this API"));
    }
    Long length = Longs.tryParse(Strings.nullToEmpty(header.apply("Content-Length")).strip());
    if (length != null && length > MAX_BODY_BYTES) {
      return Optional.of(tooLarge());
    }
    boolean hasBody = (length != null && length > 0) || header.apply("Transfer-Encoding") != null;
    return hasBody ? checkType(header.apply("Content-Type")) : Optional.empty();
  }

  /** A link to here may be followed, since its page does not get to see the answer. */
  private static boolean isCrossSite(String method, Function<String, @Nullable String> header) {
    String origin = header.apply("Origin");
    String site = header.apply("Sec-Fetch-Site");
    boolean otherOrigin =
        origin != null
            && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(header.apply("Host"));
    if (site == null) {
      return otherOrigin;
    }
    boolean otherSite = !site.equals("same-origin") && !site.equals("none");
    return isWrite(method)
        ? otherSite || otherOrigin
        : otherSite && !"document".equals(header.apply("Sec-Fetch-Dest"));
  }

  private static Optional<Api.Reply> checkType(@Nullable String type) {
    return Strings.nullToEmpty(type).matches("(?i)\\s*application/json\\s*(;.*)?")
        ? Optional.empty()
        : Optional.of(Api.Reply.error(415, "send the body with Content-Type: application/json"));
  }

  public static Api.Reply tooLarge() {
    return Api.Reply.error(413, "the body is larger than " + (MAX_BODY_BYTES >> 20) + " MB");
  }

  /** The answer to a body, unless that is too large or is not UTF-8. */
  public static Api.Reply withText(byte[] body, Function<String, Api.Reply> answer) {
    if (body.length > MAX_BODY_BYTES) {
      return tooLarge();
    } else if (!Utf8.isWellFormed(body)) {
      return Api.Reply.error(400, "the body is not UTF-8");
    }
    String text = new String(body, UTF_8);
    return answer.apply(text.startsWith("\uFEFF") ? text.substring(1) : text);
  }
}
