package org.sidestep.api.text;

import static java.util.stream.Collectors.joining;
import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Prints the JSON of the plan in force, of the traffic matrix and of a preview. */
public final class PlanText {
  private static final int NAMED = 5;

  private PlanText() {}

  /** What a person should know beside the result of any of these routes, a line each. */
  public static List<String> warnings(JsonNode json) {
    List<String> lines = new ArrayList<>();
    if (!json.path("unmeasured").isEmpty()) {
      lines.add(unmeasured(json.path("unmeasured")) + ", and is left out");
    }
    json.path("assumptions").forEach(line -> lines.add(line.asText()));
    if (!json.path("complete").asBoolean(true)) {
      lines.add("the time limit cut the search short; these are its best tables");
    }
    if (!json.path("installed").asBoolean(true)) {
      lines.add("the switches do not have the new tables yet; see 'status'");
    }
    boolean kept = json.hasNonNull("origin") || json.path("state").asText().equals("applied");
    if (json.has("installed") && kept && !json.path("durable").asBoolean()) {
      lines.add("the plan ends with the controller; 'serve --state DIR' keeps it");
    }
    return lines;
  }

  public static String unmeasured(JsonNode switches) {
    return "the traffic from "
        + Streams.stream(switches).limit(NAMED).map(JsonNode::asText).collect(joining(", "))
        + (switches.size() > NAMED ? " and " + (switches.size() - NAMED) + " more" : "")
        + " has not been measured";
  }

  static String plan(JsonNode json) {
    return format("Tables    %s, %s protection", text(json, "scheme"), text(json, "protect"))
        + details(json);
  }

  /** The lines that only a plan or a search calls for. */
  static String details(JsonNode json) {
    String adapted =
        json.hasNonNull("difference") ? ", and adapted: " + text(json, "difference") : "";
    return (json.hasNonNull("origin")
            ? format("Plan      %s%s", text(json, "origin"), adapted)
            : "")
        + (json.hasNonNull("searchProgress")
            ? format("Search    %s done", Text.percent(json.path("searchProgress")))
            : "");
  }

  static String demands(JsonNode json) {
    Table table = new Table("SOURCE", "TARGET", "RATE");
    json.path("demands")
        .forEach(d -> table.add(text(d, "source"), text(d, "target"), Text.rate(d.path("rate"))));
    json.path("unmeasured").forEach(source -> table.add(source.asText(), "any", "unknown"));
    return json.path("demands").isEmpty() && json.path("unmeasured").isEmpty()
        ? "No traffic between switches.\n"
        : table.toString();
  }

  /** Takes an optimization that has a preview, or one that was cancelled. */
  static String preview(JsonNode json) {
    if (!json.has("after") || json.hasNonNull("cause")) {
      return "No search is running, and no preview is open.\n";
    }
    JsonNode before = json.path("before");
    JsonNode after = json.path("after");
    return format(
            "Traffic   %s, %s in all, as %s",
            Text.count(json.path("demands").asLong(), "demand"),
            Text.rate(json.path("traffic")),
            text(json, "source"))
        + format("Search    %s, %s protection", text(json, "scheme"), text(json, "protect"))
        + "\n"
        + new Table("", "BEFORE", "AFTER")
            .add("Objective", objective(before), objective(after))
            .add("Normal peak", peak(before, "normalUtilization"), peak(after, "normalUtilization"))
            .add("Worst peak", peak(before, "worstUtilization"), peak(after, "worstUtilization"))
            .add("Worst failure", text(before, "worstFailure"), text(after, "worstFailure"))
        + "\n"
        + verdict(json);
  }

  private static String verdict(JsonNode json) {
    if (!json.path("improves").asBoolean()) {
      return "The search found nothing better than the tables in force.\n";
    }
    String rules = Text.count(json.path("rules").asLong(), "rule");
    return json.path("state").asText().equals("applied")
        ? format("Applied, changing %s.", rules)
        : format(
            "%s would change. To change them, run this command with --apply %s",
            rules, text(json, "id"));
  }

  private static String objective(JsonNode score) {
    return String.format(Locale.ROOT, "%.4g", score.path("objective").asDouble());
  }

  private static String peak(JsonNode score, String member) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * score.path(member).asDouble());
  }
}
