package org.sidestep.cli;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.primitives.Primitives;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.Operation;
import org.sidestep.api.Parameter;
import org.sidestep.api.answer.Answer;

/**
 * Writes docs/openapi.json again. The paths come from the commands' descriptions. An answer that
 * has no schema yet gets one from its type; a schema that is there is kept, with its explanations.
 */
final class OpenApiDocument {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The released names of schemas that are not named after their types. */
  private static final Map<String, String> SCHEMA_NAMES =
      Map.of(
          "Verify",
          "Verification",
          "Preview",
          "ScopePreview",
          "Plan",
          "PlanInForce",
          "Optimize",
          "Optimization",
          "Drain",
          "DrainChange");

  private OpenApiDocument() {}

  static String refreshed(String text) throws IOException {
    ObjectNode document = (ObjectNode) JSON.readTree(text);
    ObjectNode schemas = document.withObject("/components/schemas");
    ObjectNode paths = document.putObject("paths");
    for (ApiCommand command : ApiCommand.ALL) {
      for (Operation operation : command.operations()) {
        String type = operation.answerType().getSimpleName().replaceFirst("Answer$", "");
        String schema = SCHEMA_NAMES.getOrDefault(type, type);
        if (!schemas.has(schema)) {
          schemas.set(schema, schema(JSON.constructType(operation.answerType())));
        }
        add(paths.withObjectProperty("/" + operation.path()), operation, schema);
      }
    }
    return GoldenText.of(document) + "\n";
  }

  private static void add(ObjectNode path, Operation operation, String schema) {
    for (Parameter parameter : operation.parameters()) {
      if (!operation.queryParameters().contains(parameter)) {
        path.putArray("parameters").add(parameter(parameter, "path").put("required", true));
      }
    }
    ObjectNode json =
        path.putObject(operation.method().toLowerCase(Locale.ROOT))
            .put("operationId", operation.id())
            .put("summary", operation.summary());
    operation
        .queryParameters()
        .forEach(each -> json.withArrayProperty("parameters").add(parameter(each, "query")));
    if (!operation.bodySchema().isEmpty()) {
      content(json.putObject("requestBody").put("required", true), operation.bodySchema());
    }
    ObjectNode responses = json.putObject("responses");
    content(responses.putObject("200").put("description", "The answer"), schema);
    if (!operation.refusalSchema().isEmpty()) {
      content(
          responses.putObject("409").put("description", "It is refused, and nothing has changed"),
          operation.refusalSchema());
    }
    responses.putObject("default").put("$ref", "#/components/responses/Error");
  }

  private static void content(ObjectNode message, String schema) {
    message
        .putObject("content")
        .putObject("application/json")
        .putObject("schema")
        .put("$ref", "#/components/schemas/" + schema);
  }

  private static ObjectNode parameter(Parameter parameter, String place) {
    ObjectNode json = JSON.createObjectNode().put("name", parameter.name()).put("in", place);
    if (parameter.isRequired()) {
      json.put("required", true);
    }
    json.put("description", parameter.help());
    ObjectNode schema = json.putObject("schema").put("type", "string");
    String fallback = parameter.defaultValue();
    switch (parameter.kind()) {
      case LIST:
        schema.put("type", "array").putObject("items").put("type", "string");
        return json;
      case WHOLE:
        schema
            .put("type", "integer")
            .put("minimum", parameter.least())
            .put("maximum", parameter.most());
        break;
      case NUMBER:
        schema.put("type", "number");
        break;
      case FLAG:
        if (parameter.flagValue().equals("true")) {
          schema.put("type", "boolean").put("default", false);
          return json;
        }
        json.put(
            "description", "With the value " + parameter.flagValue() + ": " + parameter.help());
        break;
      default:
        break;
    }
    parameter.choices().forEach(choice -> schema.withArrayProperty("enum").add(choice));
    if (fallback.matches("\\d+")) {
      schema.put("default", Integer.parseInt(fallback));
    } else if (!fallback.isEmpty()) {
      schema.put("default", fallback);
    }
    return json;
  }

  /** The schema of what {@code Json} writes for a type. */
  static ObjectNode schema(JavaType type) {
    Class<?> raw = Primitives.wrap(type.getRawClass());
    ObjectNode schema = JSON.createObjectNode();
    if (raw == Optional.class) {
      return schema(type.containedType(0)).put("nullable", true);
    } else if (type.isCollectionLikeType()) {
      return schema.put("type", "array").set("items", schema(type.getContentType()));
    } else if (type.isMapLikeType()) {
      return schema
          .put("type", "object")
          .set("additionalProperties", schema(type.getContentType()));
    } else if (Answer.class.isAssignableFrom(raw)) {
      addMembers(schema.put("type", "object"), raw, true);
      return schema;
    } else if (Number.class.isAssignableFrom(raw)) {
      return schema.put("type", raw == Integer.class || raw == Long.class ? "integer" : "number");
    }
    return schema.put("type", raw == Boolean.class ? "boolean" : "string");
  }

  private static void addMembers(ObjectNode schema, Class<?> type, boolean present) {
    Method[] getters = type.getDeclaredMethods();
    Arrays.sort(getters, Comparator.comparing(Method::getName));
    for (Method getter : getters) {
      if (!Modifier.isAbstract(getter.getModifiers())) {
        continue;
      }
      JavaType member = JSON.constructType(getter.getGenericReturnType());
      if (getter.isAnnotationPresent(JsonUnwrapped.class)) {
        boolean optional = member.hasRawClass(Optional.class);
        addMembers(
            schema,
            (optional ? member.containedType(0) : member).getRawClass(),
            present && !optional);
        continue;
      }
      JsonProperty renamed = getter.getAnnotation(JsonProperty.class);
      String name =
          renamed == null || renamed.value().isEmpty() ? getter.getName() : renamed.value();
      if (present && !getter.isAnnotationPresent(JsonInclude.class)) {
        schema.withArrayProperty("required").add(name);
      }
      schema.withObjectProperty("properties").set(name, schema(member));
    }
  }
}
