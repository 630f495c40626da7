package org.sidestep.api.text;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingDouble;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import com.google.errorprone.annotations.FormatMethod;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.whatif.Impact;

/** Prints the JSON of a what-if for people: the worst of each kind, and a verdict. */
public final class WhatIfText {
  private final StringBuilder text = new StringBuilder();
  private final JsonNode json;

  private WhatIfText(JsonNode json) {
    this.json = json;
  }

  public static String of(JsonNode json) {
    return new WhatIfText(json).print();
  }

  private String print() {
    double growth = json.path("growth").asDouble();
    line(
        "Traffic   %s, %s in all%s%s",
        count(json.path("demands").asLong(), "demand"),
        rate(json.path("traffic")),
        growth == 1 ? "" : " after growth by a factor of " + decimal(growth, 4),
        json.path("lsps").asInt() == 0 ? "" : "; " + count(json.path("lsps").asInt(), "LSP"));
    line(
        "Moment    %s",
        json.path("moment").asText().equals("replanned")
            ? "after the controller has re-planned"
            : "while the switches cope alone, with "
                + json.path("protect").asText()
                + " protection");
    state("Normal state", json.path("normal"));
    if (json.hasNonNull("sweep")) {
      sweep();
    } else {
      json.path("failures").forEach(f -> state("With " + f.path("failure").asText() + " down", f));
    }
    verdict();
    return text.toString();
  }

  private void state(String heading, JsonNode state) {
    text.append('\n');
    line("%s", heading);
    line(
        "  Peak        %s%s",
        peak(state), state.hasNonNull("peak") ? " on " + arc(state.path("peak")) : "");
    if (state.has("bound")) {
      line("  LP bound    %s", bound(state));
    }
    line("  Overloaded  %s", count(state.path("overloadedCount").asInt(), "link direction"));
    line("  Lost        %s", lost(state));
    Streams.stream(state.path("lost"))
        .limit(Impact.LISTED)
        .forEach(
            loss ->
                line(
                    "                %s to %s, %s, %s",
                    loss.path("source").asText(),
                    loss.path("target").asText(),
                    rate(loss.path("rate")),
                    loss.path("cutOff").asBoolean() ? "cut off" : "although a way is left"));
    if (state.path("lost").size() > Impact.LISTED) {
      line("                and %s more", state.path("lost").size() - Impact.LISTED);
    }
    if (state.path("rerouted").asInt() > 0) {
      line(
          "  Rerouted    %s, with a stretch of %s on average and %s at most",
          count(state.path("rerouted").asInt(), "demand"),
          decimal(state.path("meanStretch").asDouble(), 2),
          decimal(state.path("maxStretch").asDouble(), 2));
    }
    if (!state.path("movedLsps").isEmpty()) {
      line("  On backup   %s", names(state.path("movedLsps")));
    }
    if (state.hasNonNull("failure")) {
      loads(state.path("loads"), false);
    }
  }

  private void sweep() {
    JsonNode failures = json.path("failures");
    Map<String, JsonNode> byName = new HashMap<>();
    failures.forEach(failure -> byName.put(failure.path("failure").asText(), failure));
    int lostAnyway = json.path("normal").path("lostCount").asInt();
    text.append('\n');
    line(
        "%s of %s",
        count(failures.size(), "failure"),
        Map.of("node", "one link or one switch", "srlg", "one link or one shared-risk group")
            .getOrDefault(json.path("sweep").asText(), "one link"));
    line("  Overloading a link   %s", among(f -> f.path("overloadedCount").asInt() > 0));
    line("  Losing demands       %s", among(f -> f.path("lostCount").asInt() > lostAnyway));
    if (json.path("lsps").asInt() > 0) {
      line("  Losing LSPs          %s", among(f -> !f.path("lostLsps").isEmpty()));
    }
    Streams.stream(failures)
        .max(comparingDouble(failure -> failure.path("maxStretch").asDouble()))
        .filter(failure -> failure.path("rerouted").asInt() > 0)
        .ifPresent(
            failure ->
                line(
                    "  Highest stretch      %s, with %s down",
                    decimal(failure.path("maxStretch").asDouble(), 2),
                    failure.path("failure").asText()));
    Streams.stream(failures)
        .filter(failure -> failure.has("bound"))
        .forEach(
            f ->
                line(
                    "  LP bound             %s, with %s down",
                    bound(f), f.path("failure").asText()));
    worst("HIGHEST PEAK", json.path("worstByPeak"), byName);
    worst("HIGHEST LOSS", json.path("worstByLoss"), byName);
    loads(json.path("worstLoads"), true);
  }

  private void worst(String heading, JsonNode names, Map<String, JsonNode> byName) {
    Table table = new Table(heading, "PEAK", "ON", "OVERLOADED", "STRETCH", "LOST");
    for (JsonNode name : names) {
      JsonNode state = byName.getOrDefault(name.asText(), name);
      table.add(
          name.asText(),
          peak(state),
          state.hasNonNull("peak") ? arc(state.path("peak")) : "-",
          state.path("overloadedCount").asInt(),
          decimal(state.path("maxStretch").asDouble(), 2),
          lost(state));
    }
    text.append(names.isEmpty() ? "" : "\n" + table);
  }

  /** The fullest arcs beside their normal load, and then the busiest of unknown capacity. */
  private void loads(JsonNode loads, boolean withCause) {
    List<Integer> arcs = new ArrayList<>();
    for (int arc = 0; arc < loads.size(); arc++) {
      if (loads.get(arc).path("load").asDouble() > 0) {
        arcs.add(arc);
      }
    }
    arcs.sort(
        comparingDouble((Integer arc) -> loads.get(arc).path("utilization").asDouble(-1))
            .thenComparingDouble(arc -> loads.get(arc).path("load").asDouble())
            .reversed());
    Table table =
        new Table("FULLEST LINK", "NORMAL", withCause ? "WORST" : "NOW", withCause ? "WHEN" : "");
    for (int arc : arcs.subList(0, Math.min(arcs.size(), Impact.LISTED))) {
      JsonNode load = loads.get(arc);
      table.add(
          arc(load),
          load(json.path("normal").path("loads").path(arc)),
          load(load),
          withCause ? load.path("failure").asText("normal") : "");
    }
    text.append(arcs.isEmpty() ? "" : "\n" + table);
  }

  private void verdict() {
    JsonNode unknown = json.path("unknownCapacity");
    if (!unknown.isEmpty()) {
      text.append('\n');
      line(
          "Utilisation is unknown on %s without a capacity: %s",
          count(unknown.size(), "loaded link"), names(unknown));
    }
    if (json.hasNonNull("maxUtilization")) {
      boolean above = json.hasNonNull("ok") && !json.path("ok").asBoolean();
      text.append('\n');
      line(
          "%s: the peak of %s is %s the limit of %s",
          above ? "FAILED" : json.hasNonNull("ok") ? "OK" : "UNKNOWN",
          percent(json.path("peakUtilization")),
          above ? "above" : "within",
          percent(json.path("maxUtilization")));
    }
  }

  private long among(Predicate<JsonNode> test) {
    return Streams.stream(json.path("failures")).filter(test).count();
  }

  private static String peak(JsonNode state) {
    return state.hasNonNull("peakUtilization")
        ? percent(state.path("peakUtilization"))
        : rate(state.path("peakLoad"));
  }

  private static String bound(JsonNode state) {
    if (!state.hasNonNull("bound")) {
      return "not found in time";
    }
    return percent(state.path("bound"))
        + (state.hasNonNull("gap") ? ", a gap of " + percent(state.path("gap")) : "");
  }

  private static String lost(JsonNode state) {
    List<String> parts = new ArrayList<>();
    int demands = state.path("lostCount").asInt();
    int missed = demands - state.path("cutOffCount").asInt();
    if (demands > 0) {
      parts.add(
          (rate(state.path("lostRate")) + " in " + count(demands, "demand"))
              + (missed == 0 ? ", cut off" : ", " + missed + " with a way left"));
    }
    if (!state.path("lostLsps").isEmpty()) {
      parts.add("LSP " + names(state.path("lostLsps")));
    }
    return parts.isEmpty() ? "nothing" : String.join("; ", parts);
  }

  private static String names(JsonNode names) {
    List<String> all = Streams.stream(names).map(JsonNode::asText).collect(toImmutableList());
    return all.stream()
        .limit(Impact.LISTED)
        .collect(joining(" ", "", all.size() > Impact.LISTED ? " ..." : ""));
  }

  private static String arc(JsonNode load) {
    return String.format(
        "%s (%s > %s)",
        load.path("link").asText(), load.path("from").asText(), load.path("to").asText());
  }

  private static String load(JsonNode load) {
    return rate(load.path("load")) + " (" + percent(load.path("utilization")) + ")";
  }

  private static String rate(JsonNode rate) {
    return rate.asDouble() > 0 ? Bandwidth.ofBitsPerSecond(rate.asDouble()).toString() : "0 b/s";
  }

  private static String percent(JsonNode share) {
    return share.isNumber() ? decimal(100 * share.asDouble(), 1) + "%" : "unknown";
  }

  private static String decimal(double value, int places) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value)
            .setScale(places, RoundingMode.HALF_UP)
            .stripTrailingZeros()
            .toPlainString()
        : "infinite";
  }

  private static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  @FormatMethod
  private void line(String format, Object... values) {
    text.append(Text.printable(String.format(Locale.ROOT, format, values))).append('\n');
  }
}
