package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.sidestep.api.Replies;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.DemandsAnswer;
import org.sidestep.api.answer.DetoursAnswer;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.api.answer.DrainsAnswer;
import org.sidestep.api.answer.ErrorAnswer;
import org.sidestep.api.answer.EventsAnswer;
import org.sidestep.api.answer.Json;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.LspAnswer;
import org.sidestep.api.answer.LspChangesAnswer;
import org.sidestep.api.answer.LspsAnswer;
import org.sidestep.api.answer.OptimizeAnswer;
import org.sidestep.api.answer.PlanAnswer;
import org.sidestep.api.answer.PreviewAnswer;
import org.sidestep.api.answer.RoutesAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.answer.TraceAnswer;
import org.sidestep.api.answer.VerifyAnswer;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.api.text.Text;

/** Reads the golden answers of the REST API as a client does, also as another release's. */
class AnswerFormsTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The type of the result of each request, by the first pattern that the request begins with. */
  private static final ImmutableMap<String, Class<? extends Answer>> TYPES =
      ImmutableMap.<String, Class<? extends Answer>>builder()
          .put("GET status", StatusAnswer.class)
          .put("GET links", LinksAnswer.class)
          .put("GET detours", DetoursAnswer.class)
          .put("GET routes", RoutesAnswer.class)
          .put("GET trace", TraceAnswer.class)
          .put("GET verify", VerifyAnswer.class)
          .put("GET events", EventsAnswer.class)
          .put("GET demands", DemandsAnswer.class)
          .put("GET whatif", WhatIfAnswer.class)
          .put("GET preview", PreviewAnswer.class)
          .put("\\w+ plan", PlanAnswer.class)
          .put("\\w+ optimize", OptimizeAnswer.class)
          .put("GET drains", DrainsAnswer.class)
          .put("\\w+ drains/", DrainAnswer.class)
          .put("(PUT|DELETE) lsps", LspChangesAnswer.class)
          .put("POST lsps|\\w+ lsps/", LspAnswer.class)
          .put("GET lsps", LspsAnswer.class)
          .buildOrThrow();

  static Stream<Arguments> answers() throws IOException {
    Path file = Run.ROOT.resolve("app/cli/src/test/resources/golden/routes.json");
    return Streams.stream(JSON.readTree(file.toFile()))
        .filter(step -> step.has("answer"))
        .map(step -> Arguments.of(step.get("ask").asText(), type(step), step.get("answer")));
  }

  private static Class<? extends Answer> type(JsonNode step) {
    String request = step.get("ask").asText();
    return step.get("status").asInt() == 200
        ? Iterables.find(TYPES.entrySet(), type -> request.matches("(" + type.getKey() + ").*"))
            .getValue()
        : ErrorAnswer.class;
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("answers")
  void anAnswerIsWrittenAsItWasRead(String request, Class<? extends Answer> type, JsonNode json)
      throws IOException {
    Answer answer = JSON.treeToValue(json, type);
    assertThat(JSON.writeValueAsString(answer)).as(request).isEqualTo(json.toString());
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("answers")
  void unknownMembersAreSkippedButPassedOn(
      String request, Class<? extends Answer> type, JsonNode json) {
    ObjectNode newer = json.deepCopy();
    newer.putObject("novelty").put("answer", 42);
    Answer received = Json.received(newer.toString());
    assertThat(Json.as(received, type)).as(request).get().isEqualTo(Replies.read(type, json));
    assertThat(Json.write(received)).isEqualTo(newer.toString());
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("answers")
  void anAnswerPrintsWithoutAnyMemberButTheRequiredOne(
      String request, Class<? extends Answer> type, JsonNode json) {
    Set<String> required = new HashSet<>();
    for (String member : members(json)) {
      JsonNode older = json.deepCopy();
      older.findParents(member).forEach(parent -> ((ObjectNode) parent).remove(member));
      Optional<? extends Answer> answer = Json.as(Json.received(older.toString()), type);
      if (answer.isEmpty()) {
        required.add(member);
      } else if (type != ErrorAnswer.class) {
        assertThat(Text.of(answer.get())).as(member).endsWith("\n").doesNotContain("Optional");
      }
    }
    assertThat(required).as(request).hasSize(1);
  }

  private static Set<String> members(JsonNode json) {
    Set<String> names = Sets.newHashSet(json.fieldNames());
    json.forEach(child -> names.addAll(members(child)));
    return names;
  }
}
