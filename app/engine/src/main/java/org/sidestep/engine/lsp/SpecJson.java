package org.sidestep.engine.lsp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.primitives.Ints;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Protocols;

/** The JSON form of an {@link LspSpec}, the same in requests, replies, files and the store. */
public final class SpecJson {
  private static final ImmutableList<String> MEMBERS =
      ImmutableList.of(
          "name",
          "from",
          "to",
          "bandwidth",
          "bestEffort",
          "delay",
          "burst",
          "mtu",
          "protocol",
          "sourcePort",
          "destinationPort",
          "dscp",
          "ingress",
          "egress",
          "twoWay",
          "protection");

  /**
   * What a reply tells beside the spec. It is passed over, so that a listing can be applied again.
   */
  private static final ImmutableSet<String> REPORTED =
      ImmutableSet.of("state", "cause", "installed", "directions", "warnings");

  private static final int MAX_PORT = 65_535;
  private static final int MAX_DSCP = 63;
  private static final int MAX_PROTOCOL = 255;
  private static final int MAX_BURST = 100_000_000;

  private final JsonNode json;

  private SpecJson(JsonNode json) {
    this.json = json;
  }

  /** Refuses unknown members and bad values, naming the LSP and the member. */
  public static LspSpec read(JsonNode json) {
    if (!json.isObject()) {
      throw new InvalidInputException("an LSP must be a JSON object");
    }
    try {
      return new SpecJson(json).spec();
    } catch (InvalidInputException e) {
      throw json.hasNonNull("name")
          ? new InvalidInputException(
              "LSP '" + json.path("name").asText() + "': " + e.getMessage(), e)
          : e;
    }
  }

  /** Reads an array. An LSP without a name is known by its position. */
  public static List<LspSpec> readAll(JsonNode array) {
    List<LspSpec> specs = new ArrayList<>();
    for (JsonNode json : array) {
      if (!json.hasNonNull("name")) {
        throw new InvalidInputException("LSP number " + (specs.size() + 1) + " has no name");
      }
      specs.add(read(json));
    }
    return specs;
  }

  /** The edit that replaces some members of an LSP's spec, or clears them where they are null. */
  public static Edit update(String name, JsonNode patch) {
    return Edit.update(name, spec -> patched(spec, patch));
  }

  static LspSpec patched(LspSpec spec, JsonNode patch) {
    if (!patch.isObject() || patch.size() == 0) {
      throw new InvalidInputException("an update must give at least one member to change");
    }
    if (patch.has("name") && !patch.path("name").asText().equals(spec.name())) {
      throw new InvalidInputException("an LSP cannot be renamed; remove it and add another");
    }
    ObjectNode json = write(spec);
    if (patch.path("bestEffort").asBoolean()) {
      json.remove(List.of("bandwidth", "delay", "burst"));
    } else if (patch.hasNonNull("bandwidth")) {
      json.remove("bestEffort");
    }
    json.setAll((ObjectNode) patch);
    return read(json);
  }

  /** Every member, null where it is not set. Rates are in bit/s, and times in seconds. */
  public static ObjectNode write(LspSpec spec) {
    Map<Field, Integer> fields = spec.selector().fields();
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", spec.name())
            .put("from", spec.selector().from().toString())
            .put("to", spec.selector().to().toString())
            .put("bandwidth", spec.bandwidth().map(rate -> spec.rate()).orElse(null))
            .put("bestEffort", spec.bandwidth().isEmpty())
            .put("delay", spec.delay().map(Durations::seconds).orElse(null))
            .put("burst", spec.burst().orElse(null))
            .put("mtu", spec.mtu().orElse(null))
            .put("protocol", fields.get(Field.IP_PROTO));
    protocols(spec.selector().from())
        .forEach(
            (name, number) -> {
              if (number.equals(fields.get(Field.IP_PROTO))) {
                json.put("protocol", name);
              }
            });
    return json.put("sourcePort", fields.get(Field.L4_SRC))
        .put("destinationPort", fields.get(Field.L4_DST))
        .put("dscp", fields.get(Field.IP_DSCP))
        .put("ingress", spec.ingress().orElse(null))
        .put("egress", spec.egress().orElse(null))
        .put("twoWay", spec.twoWay())
        .put("protection", spec.protection().toString());
  }

  private LspSpec spec() {
    json.fieldNames()
        .forEachRemaining(
            member -> {
              if (!MEMBERS.contains(member) && !REPORTED.contains(member)) {
                throw new InvalidInputException(
                    "unknown member '" + member + "'; there are " + String.join(", ", MEMBERS));
              }
            });
    String name = required("name", text -> Normalizer.normalize(text, Normalizer.Form.NFC));
    Optional<Bandwidth> bandwidth =
        optional("bandwidth", Bandwidth::parse)
            .map(rate -> Bandwidth.ofBitsPerSecond(Math.ceil(rate.bitsPerSecond())));
    if (bandwidth.isPresent() == flag("bestEffort")) {
      throw new InvalidInputException(
          bandwidth.isPresent()
              ? "a best-effort LSP takes no bandwidth"
              : "give a bandwidth, or ask for best effort");
    }
    return LspSpec.builder(name, selector())
        .bandwidth(bandwidth)
        .delay(optional("delay", Durations::parse))
        .burst(optional("burst", text -> number(text, 1, MAX_BURST)))
        .mtu(optional("mtu", text -> number(text, LspSettings.LEAST_MTU, LspSettings.MOST_MTU)))
        .ingress(optional("ingress", text -> text))
        .egress(optional("egress", text -> text))
        .twoWay(flag("twoWay"))
        .protection(optional("protection", ProtectionLevel::parse).orElse(ProtectionLevel.NODE))
        .build();
  }

  private Selector selector() {
    IpPrefix from = required("from", IpPrefix::parse);
    Map<Field, Integer> fields = new EnumMap<>(Field.class);
    optional("protocol", text -> protocol(text, from))
        .ifPresent(number -> fields.put(Field.IP_PROTO, number));
    optional("sourcePort", text -> number(text, 0, MAX_PORT))
        .ifPresent(port -> fields.put(Field.L4_SRC, port));
    optional("destinationPort", text -> number(text, 0, MAX_PORT))
        .ifPresent(port -> fields.put(Field.L4_DST, port));
    optional("dscp", text -> number(text, 0, MAX_DSCP))
        .ifPresent(dscp -> fields.put(Field.IP_DSCP, dscp));
    return Selector.of(from, required("to", IpPrefix::parse), fields);
  }

  private static int protocol(String text, IpPrefix from) {
    Integer named = protocols(from).get(text.toLowerCase(Locale.ROOT));
    if (named == null && Ints.tryParse(text) == null) {
      throw new InvalidInputException("'" + text + "' is none of tcp, udp, icmp or a number");
    }
    return named == null ? number(text, 0, MAX_PROTOCOL) : named;
  }

  private static Map<String, Integer> protocols(IpPrefix from) {
    return Map.of(
        "tcp",
        Protocols.TCP,
        "udp",
        Protocols.UDP,
        "icmp",
        from.isV6() ? Protocols.ICMPV6 : Protocols.ICMP);
  }

  private static int number(String text, int least, int most) {
    Integer number = Ints.tryParse(text);
    if (number == null || number < least || number > most) {
      throw new InvalidInputException(
          "'" + text + "' is not a whole number from " + least + " to " + most);
    }
    return number;
  }

  private boolean flag(String member) {
    return optional(
            member,
            text -> {
              if (!text.equals("true") && !text.equals("false")) {
                throw new InvalidInputException("'" + text + "' is neither true nor false");
              }
              return text.equals("true");
            })
        .orElse(false);
  }

  private <T> T required(String member, Function<String, T> parse) {
    return optional(member, parse)
        .orElseThrow(() -> new InvalidInputException("'" + member + "' is missing"));
  }

  private <T> Optional<T> optional(String member, Function<String, T> parse) {
    if (!json.hasNonNull(member)) {
      return Optional.empty();
    }
    if (json.path(member).isContainerNode()) {
      throw new InvalidInputException(member + ": a single value is needed");
    }
    try {
      return Optional.of(parse.apply(json.path(member).asText().strip()));
    } catch (InvalidInputException e) {
      throw new InvalidInputException(member + ": " + e.getMessage(), e);
    }
  }
}
