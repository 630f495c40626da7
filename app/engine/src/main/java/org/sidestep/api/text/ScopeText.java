package org.sidestep.api.text;

import static org.sidestep.api.text.Text.count;
import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.join;
import static org.sidestep.api.text.Text.lines;
import static org.sidestep.api.text.Text.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/** Prints what a scope takes and leaves. */
final class ScopeText {
  private ScopeText() {}

  /** Nothing if nothing is left out. */
  static String leftOut(JsonNode json) {
    List<String> parts = new ArrayList<>();
    json.path("switches").forEach(each -> parts.add(text(each, "id")));
    for (JsonNode port : json.path("ports")) {
      String far = port.hasNonNull("faces") ? " (faces " + text(port, "faces") + ")" : "";
      parts.add(text(port, "node") + "/" + text(port, "port") + far);
    }
    JsonNode unknown = json.path("notFound");
    return (parts.isEmpty() ? "" : format("Left out  %s", String.join(", ", parts)))
        + (unknown.isEmpty()
            ? ""
            : format("Not found %s (named in the scope)", join(unknown, ", ")));
  }

  static String preview(JsonNode json) {
    JsonNode routes = json.path("routes");
    int switches = json.path("switches").size();
    StringBuilder text = new StringBuilder();
    text.append(
        format(
            "Takes     %s %s, %s, %s",
            switches,
            switches == 1 ? "switch" : "switches",
            count(json.path("links").size(), "link"),
            count(json.path("hosts").size(), "known host")));
    text.append(
        format(
            "Routes    %s protected, %s unprotected, %s unreachable",
            text(routes, "protected"), text(routes, "unprotected"), text(routes, "unreachable")));
    if (!json.path("unprotected").isEmpty()) {
      text.append(format("No backup %s", join(json.path("unprotected"), ", ")));
    }
    text.append(leftOut(json.path("leftOut")));
    if (!json.path("hostsLeftOut").isEmpty() && switches > 0) {
      text.append(
          format(
              "Apart     %s would be out of the taken hosts' reach",
              count(json.path("hostsLeftOut").size(), "known host")));
    }
    text.append(lines("Conflict  ", json.path("conflicts")));
    text.append(lines("Problem   ", json.path("problems")));
    Table table = new Table("SWITCH", "DPID", "EDGE PORTS");
    for (JsonNode node : json.path("switches")) {
      table.add(text(node, "id"), text(node, "dpid"), join(node.path("edgePorts"), " "));
    }
    return text.append(switches == 0 ? "" : "\n" + table)
        .append("\nNothing was changed.\n")
        .toString();
  }
}
