package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The parameters of a request. */
final class QueryString {
  private final StringJoiner text = new StringJoiner("&", "?", "").setEmptyValue("");

  /** Adds a parameter, unless its value is null. */
  QueryString add(String name, @Nullable Object value) {
    if (value != null) {
      text.add(name + "=" + escape(value.toString()));
    }
    return this;
  }

  /** Makes any text fit for a parameter, or for one segment of a path. */
  static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
