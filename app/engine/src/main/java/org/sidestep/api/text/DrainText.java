package org.sidestep.api.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/** Prints drains for people. */
public final class DrainText {
  private DrainText() {}

  /** What the operator should know of a change, a line each. */
  public static List<String> warnings(JsonNode change) {
    List<String> lines = new ArrayList<>();
    if (change.at("/utilization/after").asDouble() > 1) {
      lines.add("the measured traffic overloads a link afterwards");
    }
    if (change.has("dryRun") && !change.path("dryRun").asBoolean()) {
      if (!change.path("installed").asBoolean()) {
        lines.add("the switches have not confirmed the change yet; see 'status'");
      }
      if (!change.path("durable").asBoolean()
          && !change.path("state").asText().equals("undrained")) {
        lines.add("a restart ends this drain, as the controller has no --state directory");
      }
    }
    return lines;
  }

  static String list(JsonNode json) {
    if (json.path("drains").isEmpty()) {
      return "Nothing is drained.\n";
    }
    Table table = new Table("NAME", "KIND", "STATE");
    json.path("drains")
        .forEach(
            drain -> table.add(Text.text(drain, "name"), Text.text(drain, "kind"), state(drain)));
    return table.toString();
  }

  static String change(JsonNode json) {
    JsonNode routes = json.path("routes");
    JsonNode lsps = json.path("lsps");
    return Text.format(
            "%s %s %s %s",
            json.path("kind").asText().equals("link") ? "Link" : "Switch",
            Text.text(json, "name"),
            json.path("dryRun").asBoolean() ? "would be" : "is",
            state(json))
        + Text.format(
            "Routes        %s moved, %s exposed",
            Text.text(routes, "moved"), Text.text(routes, "exposed"))
        + (lsps.path("moved").isEmpty()
            ? ""
            : Text.format("LSPs moved    %s", Text.join(lsps.path("moved"), " ")))
        + (lsps.path("exposed").isEmpty()
            ? ""
            : Text.format("LSPs exposed  %s", Text.join(lsps.path("exposed"), " ")))
        + Text.format(
            "Busiest link  %s, from %s",
            Text.percent(json.at("/utilization/after")),
            Text.percent(json.at("/utilization/before")))
        + Text.format("Rules         %s", Text.text(json, "rules"));
  }

  private static String state(JsonNode drain) {
    return Text.text(drain, "state").replace('-', ' ')
        + (drain.hasNonNull("cause") ? ": " + Text.text(drain, "cause") : "");
  }
}
