package org.sidestep.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Throwables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.SpecJson;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.UnavailableException;

/** What routes that change something share: reading the request, and waiting for the controller. */
final class Bodies {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_NUMBER_LENGTH = 100;
  private static final Duration TIMEOUT = Duration.ofSeconds(50);
  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private Bodies() {}

  /** Refuses anything but one JSON object. */
  static JsonNode parse(String body) {
    try (JsonParser tokens = JSON.getFactory().createParser(body)) {
      // The Jackson that ONOS exports has no limits of its own.
      int depth = 0;
      for (JsonToken token = tokens.nextToken(); token != null; token = tokens.nextToken()) {
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        if (depth > MAX_DEPTH
            || (token.isNumeric() && tokens.getTextLength() > MAX_NUMBER_LENGTH)) {
          throw new InvalidInputException(
              "the body is nested more than "
                  + MAX_DEPTH
                  + " deep, or has a number of over "
                  + MAX_NUMBER_LENGTH
                  + " digits");
        }
      }
      JsonNode json = JSON.readTree(body);
      if (!json.isObject()) {
        throw new InvalidInputException("the body must be a JSON object");
      }
      return json;
    } catch (JsonProcessingException e) {
      throw new InvalidInputException(
          "the body is not valid JSON"
              + (e.getLocation() == null
                  ? ""
                  : " at line "
                      + e.getLocation().getLineNr()
                      + ", column "
                      + e.getLocation().getColumnNr())
              + (String.valueOf(e.getOriginalMessage()).startsWith("Duplicate")
                  ? ": a member is given twice"
                  : ""),
          e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads <code>{"lsps": [...]}</code>. */
  static List<LspSpec> specs(String body) {
    JsonNode json = parse(body);
    if (!json.path("lsps").isArray() || json.size() != 1) {
      throw new InvalidInputException(
          "the body must be {\"lsps\": [...]}, with every LSP that is wanted");
    }
    return SpecJson.readAll(json.path("lsps"));
  }

  /** Throws what the controller threw. */
  static <T> T await(CompletableFuture<T> answer) {
    try {
      return answer.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
      throw new IllegalStateException(e);
    } catch (TimeoutException e) {
      throw new UnavailableException(
          "no answer in " + TIMEOUT.toSeconds() + " s; the change may still be made", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UnavailableException(
          "the controller is stopping; the change may have been made", e);
    }
  }
}
