package org.sidestep.api.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Printable;

/** Prints the API's JSON for people, alike in the CLI and in Karaf. Each text ends in a newline. */
public final class Text {
  private Text() {}

  /** The text for the result of a route of the API. */
  public static String of(String route, JsonNode result) {
    switch (route) {
      case "status":
        return status(result);
      case "links":
        return links(result);
      case "detours":
        return detours(result);
      case "routes":
        return routes(result);
      case "trace":
        return VerificationText.trace(result) + lines("Not checked: ", result.path("unchecked"));
      case "verify":
        return VerificationText.verification(result);
      case "events":
        return events(result);
      case "demands":
        return PlanText.demands(result);
      case "whatif":
        return WhatIfText.of(result) + LspText.refusals(result);
      case "preview":
        return ScopeText.preview(result);
      case "plan":
        return PlanText.plan(result);
      case "optimize":
        return PlanText.preview(result);
      case "drains":
        return result.has("drains") ? DrainText.list(result) : DrainText.change(result);
      case "lsps":
        return LspText.list(result);
      case "lsp":
        return LspText.one(result);
      case "lsp-changes":
        return LspText.changes(result);
      default:
        throw new IllegalArgumentException("no route " + route);
    }
  }

  /** Keeps a name from a file or a switch from breaking a line or steering the terminal. */
  public static String printable(String text) {
    return Printable.of(text);
  }

  private static String status(JsonNode json) {
    JsonNode routes = json.path("routes");
    StringBuilder text = new StringBuilder();
    text.append(
        format(
            "State     %s (%s, %s protection, detours %s)",
            text(json, "state"),
            text(json, "scheme"),
            text(json, "protect"),
            text(json, "detourMode")));
    text.append(PlanText.details(json.path("plan")));
    text.append(
        format(
            "Links     %s up, %s down",
            text(json.path("links"), "up"), text(json.path("links"), "down")));
    text.append(
        format(
            "Routes    %s protected, %s unprotected, %s unreachable",
            text(routes, "protected"), text(routes, "unprotected"), text(routes, "unreachable")));
    text.append(
        format(
            "Updates   %s, changing %s rules",
            text(json.path("updates"), "completed"), text(json.path("updates"), "rulesChanged")));
    JsonNode lsps = json.path("lsps");
    if (Iterables.any(lsps, count -> count.asLong() > 0)) {
      text.append(
          format(
              "LSPs      %s protected, %s unprotected, %s degraded, %s down",
              text(lsps, "protected"),
              text(lsps, "unprotected"),
              text(lsps, "degraded"),
              text(lsps, "down")));
    }
    text.append(
        json.path("drains").isEmpty()
            ? ""
            : format("Drains    %s", join(json.path("drains"), " ")));
    text.append(ScopeText.leftOut(json.path("leftOut")));
    text.append(lines("Problem   ", json.path("problems")));
    Table switches =
        new Table("SWITCH", "DPID", "CONNECTED", "TAG", "FLOWS", "GROUPS", "EDGE PORTS");
    for (JsonNode s : json.path("switches")) {
      switches.add(
          text(s, "id"),
          text(s, "dpid"),
          s.path("unreachable").asBoolean() ? "unreachable" : yesNo(s, "connected"),
          text(s, "tag"),
          text(s, "flows"),
          text(s, "groups"),
          join(s.path("edgePorts"), " "));
    }
    Table hosts = new Table("HOST", "SWITCH", "PORT", "ADDRESSES");
    for (JsonNode host : json.path("hosts")) {
      hosts.add(
          text(host, "mac"),
          text(host, "node"),
          text(host, "port"),
          join(host.path("addresses"), " "));
    }
    String none = json.path("leftOut").path("switches").isEmpty() ? "connected" : "in the scope";
    text.append('\n')
        .append(json.path("switches").isEmpty() ? format("No switch is %s.", none) : switches);
    return text.append(json.path("hosts").isEmpty() ? "" : "\n" + hosts).toString();
  }

  private static String links(JsonNode json) {
    Table table =
        new Table(
            "LINK",
            "SOURCE",
            "TARGET",
            "COST",
            "CAPACITY",
            "OFFERED",
            "DROPS/S",
            "DETOURED",
            "RESERVED",
            "PROTECTED",
            "STATE");
    for (JsonNode link : json.path("links")) {
      table.add(
          text(link, "id"),
          text(link, "source") + "/" + text(link, "sourcePort"),
          text(link, "target") + "/" + text(link, "targetPort"),
          bothWays(text(link, "cost"), text(link, "reverseCost")),
          bothWays(rate(link.path("capacity")), rate(link.path("reverseCapacity"))),
          loads(link, load -> percent(load.path("offeredUtilization"))),
          loads(link, load -> load.hasNonNull("drops") ? text(load, "drops") : "?"),
          loads(link, load -> percent(load.path("detouredShare"))),
          bothWays(reserved(link.path("reserved")), reserved(link.path("reverseReserved"))),
          yesNo(link, "protected"),
          text(link, "state")
              + (link.hasNonNull("avoided") ? ", " + text(link, "avoided") : "")
              + (link.hasNonNull("cause") ? ": " + text(link, "cause") : ""));
    }
    return table.toString();
  }

  /** One figure for each direction of a link. */
  private static String loads(JsonNode link, Function<JsonNode, String> figure) {
    return figure.apply(link.path("load")) + " | " + figure.apply(link.path("reverseLoad"));
  }

  private static String reserved(JsonNode held) {
    long rate = held.path("primary").asLong() + held.path("backup").asLong();
    return rate == 0 ? "-" : Bandwidth.ofBitsPerSecond((double) rate).toString();
  }

  static String percent(JsonNode fraction) {
    return fraction.isNumber() ? Math.round(100 * fraction.asDouble()) + "%" : "?";
  }

  private static String detours(JsonNode json) {
    if (json.path("detours").isEmpty()) {
      return format("No detours (mode %s).", text(json, "mode"));
    }
    Table table = new Table("LINK", "FROM", "DETOURED", "RATE", "SLICES", "VIA", "LAST DECISION");
    for (JsonNode d : json.path("detours")) {
      table.add(
          text(d, "link"),
          text(d, "node"),
          percent(d.path("share")),
          rate(d.path("rate")),
          text(d, "detouredSlices") + "/" + text(d, "slices"),
          join(d.path("via"), " "),
          text(d, "reason"));
    }
    return table.toString();
  }

  private static String routes(JsonNode json) {
    Table table = new Table("NODE", "DESTINATION", "PRIMARY", "BACKUP", "TYPE");
    for (JsonNode r : json.path("routes")) {
      table.add(
          text(r, "node"),
          text(r, "destination"),
          text(r, "primary"),
          text(r, "backup"),
          text(r, "backupType"));
    }
    return table.toString();
  }

  private static String events(JsonNode json) {
    Table table = new Table("TIME", "KIND", "EVENT");
    json.path("events")
        .forEach(e -> table.add(text(e, "time"), text(e, "kind"), text(e, "message")));
    return table.toString();
  }

  @FormatMethod
  static String format(String line, Object... values) {
    return printable(String.format(Locale.ROOT, line, values)) + "\n";
  }

  static String lines(String prefix, JsonNode values) {
    StringBuilder text = new StringBuilder();
    values.forEach(value -> text.append(format("%s%s", prefix, value.asText())));
    return text.toString();
  }

  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  static String text(JsonNode json, String member) {
    return json.hasNonNull(member) ? json.path(member).asText() : "-";
  }

  private static String yesNo(JsonNode json, String member) {
    return json.path(member).asBoolean() ? "yes" : "no";
  }

  /** The elements of an array, or a dash for none. */
  public static String join(JsonNode values, String separator) {
    StringJoiner text = new StringJoiner(separator).setEmptyValue("-");
    values.forEach(value -> text.add(value.asText()));
    return text.toString();
  }

  static String rate(JsonNode rate) {
    if (!rate.isNumber()) {
      return "unknown";
    }
    return rate.asDouble() > 0 ? Bandwidth.ofBitsPerSecond(rate.asDouble()).toString() : "0 b/s";
  }

  private static String bothWays(String forward, String reverse) {
    return forward.equals(reverse) ? forward : forward + ", back " + reverse;
  }
}
