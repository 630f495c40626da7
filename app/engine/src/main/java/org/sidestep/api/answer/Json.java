package org.sidestep.api.answer;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.ContextualDeserializer;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Maps each {@link Answer} to JSON and back. ONOS exports none of Jackson's modules for {@code
 * Optional}, Guava's collections or parameter names, so this class does what they would.
 */
public final class Json {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final ClassValue<Layout> LAYOUTS =
      new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
          try {
            return new Layout(type);
          } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(
                type + " is no AutoValue class built with -parameters", e);
          }
        }
      };

  private Json() {}

  /** The JSON of a value, on one line. */
  public static String write(Object value) {
    return write(value, MAPPER.writer());
  }

  private static String write(Object value, ObjectWriter writer) {
    try {
      return writer.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The JSON of a value, indented. */
  public static String pretty(Object value) {
    return write(value, MAPPER.writerWithDefaultPrettyPrinter());
  }

  /**
   * Wraps a text from another process, for {@link #as} to read. It is written again with the
   * members that it came with, so {@code --json} hides nothing that a newer controller says.
   */
  public static Answer received(String text) {
    try {
      return new Received(MAPPER.readTree(text));
    } catch (JsonProcessingException e) {
      return new Received(MissingNode.getInstance());
    }
  }

  /** An answer as the given type; empty if it is of another, or lacks a required member. */
  public static <T extends Answer> Optional<T> as(Answer answer, Class<T> type) {
    if (!(answer instanceof Received)) {
      return Optional.of(answer).filter(type::isInstance).map(type::cast);
    }
    JsonNode json = ((Received) answer).json;
    try {
      return LAYOUTS.get(type).members.stream().allMatch(m -> !m.required || json.has(m.name))
          ? Optional.of(type.cast(read(json, MAPPER.constructType(type))))
          : Optional.empty();
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** Reads a value's JSON as an answer of the same form. */
  static <T extends Answer> T convert(Object value, Class<T> type) {
    return MAPPER.convertValue(value, type);
  }

  private static Object read(JsonNode json, JavaType type) {
    Class<?> raw = type.getRawClass();
    boolean missing = json.isNull() || json.isMissingNode();
    if (raw == Optional.class) {
      return missing ? Optional.empty() : Optional.of(read(json, type.containedType(0)));
    } else if (raw == ImmutableList.class) {
      return AnswerParts.list(json, element -> read(element, type.getContentType()));
    } else if (raw == ImmutableMap.class) {
      return Maps.toMap(json.fieldNames(), key -> read(json.path(key), type.getContentType()));
    } else if (Answer.class.isAssignableFrom(raw)) {
      return LAYOUTS.get(raw).read(json);
    } else if (raw == String.class) {
      checkArgument(missing || json.isTextual(), "not a string");
      return missing ? "-" : json.asText();
    } else if (raw == boolean.class || raw == Boolean.class) {
      return json.asBoolean();
    } else if (raw == int.class || raw == Integer.class) {
      return json.asInt();
    } else if (raw == long.class || raw == Long.class) {
      return json.asLong();
    } else if (raw == double.class || raw == Double.class) {
      return json.asDouble();
    }
    return raw == Number.class
        ? AnswerParts.number(json.asDouble())
        : MAPPER.convertValue(json, raw);
  }

  /** Writes the members of any answer. */
  static final class AnswerWriter extends JsonSerializer<Answer> {
    @Override
    public void serialize(Answer answer, JsonGenerator out, SerializerProvider provider)
        throws IOException {
      if (answer instanceof Received) {
        ((Received) answer).json.serialize(out, provider);
        return;
      }
      out.writeStartObject();
      members(answer, out, provider);
      out.writeEndObject();
    }

    private static void members(Object answer, JsonGenerator out, SerializerProvider provider)
        throws IOException {
      for (Member member : LAYOUTS.get(answer.getClass().getSuperclass()).members) {
        Object value = member.of(answer);
        if (value != null && member.unwrapped) {
          members(value, out, provider);
        } else if (value != null || !(member.unwrapped || member.omittedIfEmpty)) {
          provider.defaultSerializeField(member.name, value, out);
        }
      }
    }
  }

  /** Reads any answer, and learns its type from the context. */
  static final class AnswerReader extends JsonDeserializer<Object>
      implements ContextualDeserializer {
    private @Nullable JavaType type;

    @Override
    public JsonDeserializer<?> createContextual(
        DeserializationContext context, BeanProperty property) {
      AnswerReader reader = new AnswerReader();
      reader.type = context.getContextualType();
      return reader;
    }

    @Override
    public Object deserialize(JsonParser in, DeserializationContext context) throws IOException {
      return read(context.readTree(in), requireNonNull(type));
    }
  }

  private static final class Received implements Answer {
    final JsonNode json;

    Received(JsonNode json) {
      this.json = json;
    }

    @Override
    public String toString() {
      return json.toString();
    }
  }

  /** The members of one type, in the order in which AutoValue's constructor takes them. */
  private static final class Layout {
    final Constructor<?> constructor;
    final List<Member> members = new ArrayList<>();

    Layout(Class<?> type) throws ReflectiveOperationException {
      String generated = type.getName().replace('$', '_').replaceFirst("\\w+$", "AutoValue_$0");
      constructor =
          Class.forName(generated, true, type.getClassLoader()).getDeclaredConstructors()[0];
      constructor.setAccessible(true);
      for (Parameter parameter : constructor.getParameters()) {
        members.add(new Member(type.getDeclaredMethod(parameter.getName())));
      }
    }

    Object read(JsonNode json) {
      try {
        return constructor.newInstance(members.stream().map(member -> member.read(json)).toArray());
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private static final class Member {
    final Method getter;
    final JavaType type;
    final String name;
    final boolean required;
    final boolean unwrapped;
    final boolean omittedIfEmpty;

    Member(Method getter) {
      this.getter = getter;
      getter.setAccessible(true);
      type = MAPPER.constructType(getter.getGenericReturnType());
      JsonProperty property = getter.getAnnotation(JsonProperty.class);
      name = property == null || property.value().isEmpty() ? getter.getName() : property.value();
      required = property != null && property.required();
      unwrapped = getter.isAnnotationPresent(JsonUnwrapped.class);
      omittedIfEmpty = getter.isAnnotationPresent(JsonInclude.class);
    }

    /** This member's value in an answer, or null if it is empty. */
    @Nullable Object of(Object answer) {
      try {
        Object value = getter.invoke(answer);
        return value instanceof Optional ? ((Optional<?>) value).orElse(null) : value;
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }

    /** An optional part that is unwrapped is there if any of its members is. */
    Object read(JsonNode object) {
      boolean absent =
          unwrapped
              && type.hasRawClass(Optional.class)
              && LAYOUTS.get(type.containedType(0).getRawClass()).members.stream()
                  .noneMatch(member -> object.has(member.name));
      return absent ? Optional.empty() : Json.read(unwrapped ? object : object.path(name), type);
    }
  }
}
