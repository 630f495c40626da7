package org.sidestep.api;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.CaseFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.InvalidInputException;

/** What the LSP commands of both shells share: a request's body, built from their options. */
public final class SpecFlags {
  // What each option means.
  public static final String FROM =
      "The source addresses, such as 10.0.1.0/24, 10.0.0.1 or fd00::/64.";
  public static final String TO = "The destination addresses.";
  public static final String BANDWIDTH =
      "The rate to reserve, such as 6M. Traffic above it is dropped.";
  public static final String BEST_EFFORT = "Instead, reserve nothing and limit nothing.";
  public static final String DELAY = "The longest delay from end to end, such as 60ms.";
  public static final String BURST = "The largest burst that the delay bound allows for, in bytes.";
  public static final String MTU =
      "The largest IP packet that it must carry, in bytes (default: the hosts' MTU).";
  public static final String PROTOCOL = "Only this IP protocol: tcp, udp, icmp or a number.";
  public static final String SOURCE_PORT = "Only this TCP or UDP source port.";
  public static final String DESTINATION_PORT = "Only this TCP or UDP destination port.";
  public static final String DSCP = "Only this DSCP, from 0 to 63.";
  public static final String INGRESS =
      "Where traffic enters: SWITCH or SWITCH/PORT (default: the switch of the hosts in --from).";
  public static final String EGRESS = "Where it leaves (default: the switch of the hosts in --to).";
  public static final String TWO_WAY = "Also carry the replies, with the same bandwidth.";
  public static final String PROTECTION =
      "The least protection to accept: node (default), link or none.";
  public static final String CLEAR =
      "An option to take away, such as delay or two-way. May be repeated.";

  private final ObjectNode json = JsonNodeFactory.instance.objectNode();

  /** Sets a member, unless its option was not given: the value is then null or false. */
  public SpecFlags put(String member, @Nullable Object value) {
    if (value instanceof String) {
      json.put(member, (String) value);
    } else if (Boolean.TRUE.equals(value)) {
      json.put(member, true);
    }
    return this;
  }

  /** Clears the members of these options. */
  public SpecFlags clear(List<String> options) {
    for (String option : options) {
      String name = option.replaceFirst("^--", "");
      String member =
          name.contains("-") ? CaseFormat.LOWER_HYPHEN.to(CaseFormat.LOWER_CAMEL, name) : name;
      if (json.hasNonNull(member)) {
        throw new InvalidInputException("--" + name + " is both given and cleared");
      }
      json.putNull(member);
    }
    return this;
  }

  @Override
  public String toString() {
    return json.toString();
  }
}
