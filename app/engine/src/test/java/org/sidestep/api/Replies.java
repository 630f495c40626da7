package org.sidestep.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.StringJoiner;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.Json;
import org.sidestep.api.text.Text;

/** Lets tests assert on the JSON of answers, and print that JSON as a client would. */
public final class Replies {
  private Replies() {}

  public static JsonNode json(Api.Reply reply) {
    return json(reply.body());
  }

  public static JsonNode json(Answer answer) {
    try {
      return new ObjectMapper().readTree(Json.write(answer));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static <T extends Answer> T read(Class<T> type, Object json) {
    return Json.as(Json.received(json.toString()), type).orElseThrow();
  }

  public static String text(Class<? extends Answer> type, JsonNode json) {
    return Text.of(read(type, json));
  }

  /** The elements of an array, or a dash for none. */
  public static String join(JsonNode values, String separator) {
    StringJoiner text = new StringJoiner(separator).setEmptyValue("-");
    values.forEach(value -> text.add(value.asText()));
    return text.toString();
  }
}
