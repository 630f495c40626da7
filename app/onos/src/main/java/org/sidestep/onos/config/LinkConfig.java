package org.sidestep.onos.config;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.onosproject.net.LinkKey;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.ConfigFactory;
import org.onosproject.net.config.basics.SubjectFactories;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.onos.dataplane.Ids;

/** The {@code sidestep} key of a link's network configuration. Every member is optional. */
public final class LinkConfig extends Config<LinkKey> {
  private static final List<String> MEMBERS = List.of("id", "cost", "capacity", "delay", "srlgs");

  /** What tells ONOS of this key. */
  public static ConfigFactory<LinkKey, LinkConfig> factory() {
    return new ConfigFactory<>(
        SubjectFactories.LINK_SUBJECT_FACTORY, LinkConfig.class, "sidestep") {
      @Override
      public LinkConfig createConfig() {
        return new LinkConfig();
      }
    };
  }

  /** Throws rather than return false, because ONOS then shows the cause to the operator. */
  @Override
  public boolean isValid() {
    if (Ids.ends(subject.src(), subject.dst()).isEmpty()) {
      throw new InvalidInputException(
          "a link must join two ports of OpenFlow switches, as in of:0000000000000001/2-of:0000000000000002/2");
    } else if (!node.isObject()) {
      throw new InvalidInputException("give an object with any of " + String.join(", ", MEMBERS));
    }
    node.fieldNames()
        .forEachRemaining(
            name -> {
              if (!MEMBERS.contains(name)) {
                throw new InvalidInputException(
                    "unknown member '" + name + "'; there are " + String.join(", ", MEMBERS));
              }
            });
    id();
    cost();
    capacity();
    delay();
    srlgs();
    return true;
  }

  Optional<String> id() {
    return member("id", LinkConfig::name);
  }

  Optional<Double> cost() {
    return member(
        "cost",
        value -> {
          if (!value.isNumber()) {
            throw new InvalidInputException(value + " is not a number");
          }
          return Direction.of(value.doubleValue(), Optional.empty()).cost();
        });
  }

  Optional<Bandwidth> capacity() {
    return member(
        "capacity",
        value ->
            value.isNumber()
                ? Bandwidth.ofBitsPerSecond(value.doubleValue())
                : Bandwidth.parse(text(value)));
  }

  Optional<Duration> delay() {
    return member(
        "delay",
        value ->
            value.isNumber()
                ? Durations.ofSeconds(value.doubleValue())
                : Durations.parse(text(value)));
  }

  List<String> srlgs() {
    return this.<List<String>>member(
            "srlgs",
            value -> {
              if (!value.isArray()) {
                throw new InvalidInputException(value + " is not a list of names");
              }
              return Streams.stream(value).map(LinkConfig::name).collect(toImmutableList());
            })
        .orElse(List.of());
  }

  private <T> Optional<T> member(String name, Function<JsonNode, T> reader) {
    try {
      return node.hasNonNull(name) ? Optional.of(reader.apply(node.get(name))) : Optional.empty();
    } catch (InvalidInputException e) {
      throw new InvalidInputException(name + ": " + e.getMessage(), e);
    }
  }

  static String name(JsonNode value) {
    if (!(value.isTextual() || value.isIntegralNumber()) || value.asText().isBlank()) {
      throw new InvalidInputException(value + " is not a name");
    }
    return value.asText();
  }

  private static String text(JsonNode value) {
    return value.isTextual() ? value.textValue() : value.toString();
  }
}
