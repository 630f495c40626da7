package org.sidestep.api.text;

import static org.sidestep.api.text.Text.count;
import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.join;
import static org.sidestep.api.text.Text.lines;
import static org.sidestep.api.text.Text.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/** Prints traces and verifications. */
final class VerificationText {
  /** What a header is unless a rule has made it something else. */
  private static final Set<String> UNSET = Set.of("0", "0.0.0.0", "::");

  private static final ImmutableMap<String, String> INTENTS =
      ImmutableMap.of(
          "denied", "an access control list denies the packet",
          "trapped", "an application has requested the packet, so only the controller gets it");

  private VerificationText() {}

  static String trace(JsonNode json) {
    Table table = new Table("SWITCH", "IN", "TAGS", "OUT");
    for (JsonNode hop : json.path("hops")) {
      StringJoiner outputs = new StringJoiner(", ").setEmptyValue("dropped");
      for (JsonNode output : hop.path("outputs")) {
        outputs.add(
            text(output, "port")
                + (output.hasNonNull("link") ? " (" + text(output, "link") + ")" : ""));
      }
      StringJoiner tags = new StringJoiner(", ").setEmptyValue("-");
      hop.path("tags")
          .forEach(tag -> tags.add("vid " + text(tag, "vid") + " pcp " + text(tag, "pcp")));
      hop.path("labels").forEach(label -> tags.add("label " + label.asText()));
      table.add(text(hop, "node"), text(hop, "inPort"), tags, outputs);
    }
    String to = text(json, "to") + (json.hasNonNull("toNode") ? " at " + text(json, "toNode") : "");
    String failed =
        json.path("failed").isEmpty()
            ? ""
            : " with "
                + json.path("failure").asText(join(json.path("failed"), "+")).replace("+", " and ")
                + " down";
    return format(
            "%s at %s to %s (%s)%s: %s",
            text(json, "from"),
            text(json, "fromNode"),
            to,
            text(json, "packet"),
            failed,
            text(json, "outcome"))
        + (json.path("path").size() > 1 ? format("Path: %s", join(json.path("path"), " > ")) : "")
        + table
        + cause(json);
  }

  /** What went wrong, and the headers that the first line leaves out. */
  private static String cause(JsonNode trace) {
    JsonNode mtu = trace.path("mtu");
    if (mtu.isObject()) {
      return format(
          "Link %s from %s has MTU %s, and a packet of %s bytes needs %s there.",
          text(mtu, "link"),
          text(mtu, "node"),
          text(mtu, "mtu"),
          text(mtu, "packetSize"),
          text(mtu, "sizeOnLink"));
    }
    String intent = INTENTS.get(text(trace, "outcome"));
    if (intent != null) {
      return headers(trace.path("ip")) + format("This is intended: %s.", intent);
    }
    JsonNode fault = trace.path("fault");
    if (!fault.isObject()) {
      return "";
    }
    StringBuilder text = new StringBuilder(headers(trace.path("ip")));
    if (fault.hasNonNull("rule")) {
      text.append(
          format(
              "%s in %s: %s",
              fault.path("foreign").asBoolean() ? "Foreign rule at fault" : "Last rule",
              text(fault, "node"),
              text(fault, "rule")));
    }
    if (fault.hasNonNull("reason")) {
      text.append(format("Dropped in %s: %s", text(fault, "node"), text(fault, "reason")));
    }
    return text.toString();
  }

  private static String headers(JsonNode ip) {
    StringJoiner headers = new StringJoiner(", ");
    for (String member : List.of("source", "destination", "dscp", "icmpv6Type")) {
      if (ip.has(member) && !UNSET.contains(text(ip, member))) {
        headers.add(member + " " + text(ip, member));
      }
    }
    return headers.length() == 0 ? "" : format("IP header: %s", headers);
  }

  private static String doubleFailures(JsonNode json) {
    long blackHoles = json.path("blackHoles").asLong();
    if (blackHoles == 0) {
      return "";
    }
    Table worst = new Table("FAILURES", "BLACK HOLES");
    json.path("worst")
        .forEach(pair -> worst.add(join(pair.path("failures"), " and "), text(pair, "blackHoles")));
    return "\n"
        + format(
            "Two failures at once cause %s, which is no violation.",
            count(blackHoles, "black hole"))
        + format("%s", text(json, "reason"))
        + format(
            "Of the %s of failures that cause any, these cause the most:",
            count(json.path("failurePairs").asLong(), "pair"))
        + worst
        + "\nFor example:\n"
        + trace(json.path("example"))
        + "\n";
  }

  static String verification(JsonNode json) {
    StringBuilder text = new StringBuilder();
    json.path("violations").forEach(violation -> text.append(trace(violation)).append('\n'));
    long violations = json.path("violationCount").asLong();
    if (violations > json.path("violations").size()) {
      text.append(
          format("... and %s more violations", violations - json.path("violations").size()));
    }
    text.append(
        format(
            "%s host pairs, up to %s: %s cases",
            text(json, "pairs"), failures(json), text(json, "cases")));
    json.path("outcomes")
        .fieldNames()
        .forEachRemaining(
            name -> text.append(format("  %-13s %s", name, text(json.path("outcomes"), name))));
    text.append(doubleFailures(json.path("doubleFailures")));
    if (!json.path("unprotectedLinks").isEmpty()) {
      text.append(
          format(
              "Bridges, which nothing can protect: %s", join(json.path("unprotectedLinks"), " ")));
    }
    JsonNode lsps = json.path("lsps");
    if (lsps.path("checked").asLong() > 0) {
      text.append(
              format(
                  "%s of LSPs, with their reservations: %s cases",
                  count(lsps.path("checked").asLong(), "direction"), text(lsps, "cases")))
          .append(lines("  ", lsps.path("violations")));
      violations += lsps.path("violations").size();
    }
    text.append(lines("Not checked: ", json.path("unchecked")));
    if (json.path("ok").asBoolean()) {
      return text.append("OK: no violation\n").toString();
    }
    return text.append(
            format(
                "FAILED: %s",
                violations > 0 ? count(violations, "violation") : "not all rules could be checked"))
        .toString();
  }

  private static String failures(JsonNode verification) {
    long atOnce = verification.path("failures").asLong();
    String protection = verification.path("protect").asText("link");
    return protection.equals("link")
        ? count(atOnce, "link") + " down"
        : count(atOnce, "failure")
            + " of a link or "
            + (protection.equals("node") ? "switch" : "group");
  }
}
