package org.sidestep.engine.discovery;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.primitives.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Suggestions;
import org.sidestep.engine.model.SwitchPort;

/**
 * The switches and ports that Sidestep is to take, and those that it is to leave alone. What is
 * said of a port wins over what is said of its switch.
 */
@AutoValue
public abstract class Scope {
  private static final Pattern URI = Pattern.compile("of:[0-9a-fA-F]{16}");
  private static final List<String> MEMBERS = List.of("take", "leave");

  /** Whether a switch that is not named is taken. */
  public abstract boolean takesOthers();

  /** Whether each switch that is named is taken. */
  public abstract ImmutableMap<Dpid, Boolean> switches();

  /** Whether each port that is named is taken. */
  public abstract ImmutableMap<SwitchPort, Boolean> ports();

  /** Why the operator's scope cannot be read. Nothing is taken then, and nothing handed back. */
  public abstract Optional<String> fault();

  public static Scope everything() {
    return new AutoValue_Scope(true, ImmutableMap.of(), ImmutableMap.of(), Optional.empty());
  }

  public static Scope invalid(String fault) {
    return new AutoValue_Scope(false, ImmutableMap.of(), ImmutableMap.of(), Optional.of(fault));
  }

  /**
   * Reads an object with the lists {@code take} and {@code leave}, as {@link #of} takes them.
   * Throws {@link InvalidInputException}.
   */
  public static Scope parse(JsonNode json, Map<String, Dpid> names) {
    if (!json.isObject()) {
      throw new InvalidInputException("give an object with the lists take and leave");
    }
    json.fieldNames()
        .forEachRemaining(
            member -> {
              if (!MEMBERS.contains(member)) {
                throw new InvalidInputException(
                    "unknown member '" + member + "'; a scope has take and leave");
              }
            });
    return of(list(json, "take"), list(json, "leave").orElse(List.of()), names);
  }

  /**
   * Reads entries of the form {@code SWITCH} or {@code SWITCH/PORT}. Throws {@link
   * InvalidInputException}.
   *
   * @param take if absent, all that is not left is taken
   * @param names what switches may be called, besides by their {@code of:} names
   */
  public static Scope of(Optional<List<String>> take, List<String> leave, Map<String, Dpid> names) {
    Map<Dpid, Boolean> switches = new HashMap<>();
    Map<SwitchPort, Boolean> ports = new HashMap<>();
    for (boolean taken : List.of(true, false)) {
      for (String entry : taken ? take.orElse(List.of()) : leave) {
        int slash = names.containsKey(entry) ? -1 : entry.lastIndexOf('/');
        Boolean before =
            slash < 0
                ? switches.put(dpid(entry, names), taken)
                : ports.put(port(entry, slash, names), taken);
        if (before != null && before != taken) {
          throw new InvalidInputException("'" + entry + "' is both taken and left");
        }
      }
    }
    return new AutoValue_Scope(
        take.isEmpty(),
        ImmutableMap.copyOf(switches),
        ImmutableMap.copyOf(ports),
        Optional.empty());
  }

  /** Whether Sidestep puts rules on a switch, which it does if it takes any of its ports. */
  public final boolean takes(Dpid dpid) {
    return takesOtherPorts(dpid)
        || ports().entrySet().stream()
            .anyMatch(port -> port.getValue() && port.getKey().dpid().equals(dpid));
  }

  public final boolean takes(SwitchPort port) {
    return ports().getOrDefault(port, takesOtherPorts(port.dpid()));
  }

  /** Whether the ports of a switch that are not named are taken. */
  public final boolean takesOtherPorts(Dpid dpid) {
    return switches().getOrDefault(dpid, takesOthers());
  }

  /** Whether the operator has asked for that, which an invalid scope does not show. */
  public final boolean takesNothing() {
    return fault().isEmpty()
        && !takesOthers()
        && !switches().containsValue(true)
        && !ports().containsValue(true);
  }

  private static Optional<List<String>> list(JsonNode json, String member) {
    if (!json.has(member)) {
      return Optional.empty();
    } else if (!json.path(member).isArray()) {
      throw new InvalidInputException(member + " must be a list of switches and ports");
    }
    List<String> entries = new ArrayList<>();
    for (JsonNode entry : json.path(member)) {
      if (!entry.isTextual() && !entry.isIntegralNumber()) {
        throw new InvalidInputException(member + " holds " + entry + ", which is no name");
      }
      entries.add(entry.asText());
    }
    return Optional.of(entries);
  }

  private static Dpid dpid(String name, Map<String, Dpid> names) {
    Dpid named = names.get(name);
    if (named == null && !URI.matcher(name).matches()) {
      throw new InvalidInputException(
          "no switch is called '"
              + name
              + "'"
              + (names.isEmpty() || name.startsWith("of:")
                  ? "; give of: and the 16 hexadecimal digits of its datapath id"
                  : Suggestions.hint(name, List.copyOf(names.keySet()))));
    }
    return named == null ? Dpid.parse(name) : named;
  }

  private static SwitchPort port(String entry, int slash, Map<String, Dpid> names) {
    Long number = Longs.tryParse(entry.substring(slash + 1));
    if (number == null || !SwitchPort.isUsable(number)) {
      throw new InvalidInputException("'" + entry + "' does not end in a port's number");
    }
    return SwitchPort.of(dpid(entry.substring(0, slash), names), number.intValue());
  }
}
