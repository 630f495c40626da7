package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The parameters of a request. */
final class Query {
  private final StringJoiner text = new StringJoiner("&", "?", "").setEmptyValue("");

  /** Adds a parameter, unless its value is null. */
  Query add(String name, @Nullable Object value) {
    if (value != null) {
      text.add(name + "=" + URLEncoder.encode(value.toString(), UTF_8).replace("+", "%20"));
    }
    return this;
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
