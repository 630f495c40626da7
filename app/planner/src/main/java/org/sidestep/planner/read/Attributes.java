package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Node;

/** What the attributes of one node or edge mean. */
final class Attributes {
  private Attributes() {}

  /**
   * Reads a node.
   *
   * @param geographic whether {@code pos} is a longitude and a latitude
   */
  static Node node(Entry entry, boolean geographic) {
    Node.Builder node = Node.builder(entry.required("node", "id", Entry::id));
    entry
        .get("label", Entry::text)
        .or(() -> entry.get("name", Entry::text))
        .filter(label -> !label.isEmpty())
        .ifPresent(node::label);
    entry.get("dpid", Attributes::dpid).ifPresent(node::dpid);
    Optional<JsonNode> pos = entry.all("pos", value -> value).filter(value -> geographic);
    entry
        .get("lat", value -> degrees(value, 90))
        .or(() -> entry.get("Latitude", value -> degrees(value, 90)))
        .or(() -> pos.map(pair -> pair.path(1).asDouble()))
        .ifPresent(node::latitude);
    entry
        .get("lon", value -> degrees(value, 180))
        .or(() -> entry.get("Longitude", value -> degrees(value, 180)))
        .or(() -> pos.map(pair -> pair.path(0).asDouble()))
        .ifPresent(node::longitude);
    return node.build();
  }

  /** Whether a node's {@code pos}, if it has one, can be a place on the globe. */
  static boolean mayBeGeographic(Entry node) {
    return node.all(
            "pos", pos -> pos.size() == 2 && isAngle(pos.path(0), 180) && isAngle(pos.path(1), 90))
        .orElse(true);
  }

  /** Reads an edge as a link that has no id yet. */
  static Link link(Entry entry) {
    Optional<Bandwidth> capacity =
        entry.get("capacity", Attributes::rate).or(() -> ZooSpeeds.of(entry));
    Optional<Bandwidth> reverseCapacity =
        entry.names().contains("reverseCapacity")
            ? entry.get("reverseCapacity", Attributes::rate)
            : capacity;
    double cost = entry.get("cost", Attributes::cost).orElse(1.0);
    double reverseCost = entry.get("reverseCost", Attributes::cost).orElse(cost);
    Link.Builder link =
        Link.builder(
                "",
                entry.required("link", "source", Entry::id),
                entry.required("link", "target", Entry::id))
            .forward(Direction.of(cost, capacity))
            .reverse(Direction.of(reverseCost, reverseCapacity));
    entry.get("delay", value -> Durations.parse(Entry.text(value))).ifPresent(link::delay);
    entry.all("srlgs", Attributes::groups).ifPresent(link::srlgs);
    return link.build();
  }

  /** The largest of one or several amounts. */
  static double largestAmount(JsonNode values) {
    return (values.isArray() ? Streams.stream(values) : Stream.of(values))
        .mapToDouble(Attributes::amount)
        .max()
        .orElse(0);
  }

  /** A capacity, a cost or a demand that has no unit of its own. */
  static double amount(JsonNode value) {
    double amount = Entry.number(value);
    if (amount < 0) {
      throw new InvalidInputException(Entry.quote(value.asText()) + " is negative");
    }
    if (amount > 1e18) {
      throw new InvalidInputException(Entry.quote(value.asText()) + " is too large");
    }
    return amount;
  }

  private static double cost(JsonNode value) {
    return Direction.of(Entry.number(value), Optional.empty()).cost();
  }

  private static Bandwidth rate(JsonNode value) {
    return value.isNumber()
        ? Bandwidth.ofBitsPerSecond(value.asDouble())
        : Bandwidth.parse(Entry.text(value));
  }

  /** A number is the id itself; text is hexadecimal. */
  private static Dpid dpid(JsonNode value) {
    if (!value.isNumber()) {
      return Dpid.parse(Entry.text(value));
    }
    BigInteger number = new BigInteger(Entry.id(value));
    if (number.signum() < 0 || number.bitLength() > Long.SIZE) {
      throw Entry.refusal(value, "an unsigned 64-bit number");
    }
    return Dpid.of(number.longValue());
  }

  private static double degrees(JsonNode value, int limit) {
    double degrees = Entry.number(value);
    if (Math.abs(degrees) > limit) {
      throw Entry.refusal(value, "between -" + limit + " and " + limit + " degrees");
    }
    return degrees;
  }

  private static boolean isAngle(JsonNode value, int limit) {
    return value.isNumber() && Math.abs(value.asDouble()) <= limit;
  }

  /** An array of names, or one text with commas between them. */
  private static ImmutableSortedSet<String> groups(JsonNode value) {
    if (value.isTextual()) {
      return ImmutableSortedSet.copyOf(
          Splitter.on(',').trimResults().omitEmptyStrings().split(value.asText()));
    }
    Iterable<JsonNode> names = value.isArray() ? value : List.of(value);
    return ImmutableSortedSet.copyOf(Iterables.transform(names, Entry::id));
  }
}
