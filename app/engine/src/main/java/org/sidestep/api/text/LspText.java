package org.sidestep.api.text;

import static java.util.stream.Collectors.joining;
import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.join;
import static org.sidestep.api.text.Text.rate;
import static org.sidestep.api.text.Text.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Streams;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.StringJoiner;
import org.sidestep.engine.model.Durations;

/** LSPs for people. */
final class LspText {
  private LspText() {}

  static String list(JsonNode json) {
    if (json.path("lsps").isEmpty()) {
      return "No LSPs.\n";
    }
    Table table = new Table("NAME", "FROM", "TO", "BANDWIDTH", "RATE", "PATH", "STATE");
    for (JsonNode lsp : json.path("lsps")) {
      JsonNode there = lsp.path("directions").path(0);
      table.add(
          text(lsp, "name"),
          text(lsp, "from"),
          text(lsp, "to"),
          bandwidth(lsp),
          rate(there.path("rate"))
              + (there.path("dropped").asLong() > 0 ? " of " + rate(there.path("offered")) : ""),
          path(there.path("primary"))
              + (there.path("partialPaths").isEmpty() ? "" : " (partly rerouted)"),
          state(lsp));
    }
    return table.toString();
  }

  static String one(JsonNode lsp) {
    StringJoiner selector =
        new StringJoiner(", ").add(text(lsp, "from") + " to " + text(lsp, "to"));
    ImmutableMap.of(
            "protocol",
            "protocol",
            "sourcePort",
            "source port",
            "destinationPort",
            "destination port",
            "dscp",
            "DSCP")
        .forEach(
            (member, words) -> {
              if (lsp.hasNonNull(member)) {
                selector.add(words + " " + text(lsp, member));
              }
            });
    StringBuilder out =
        new StringBuilder()
            .append(format("LSP        %s", text(lsp, "name")))
            .append(format("State      %s", state(lsp)))
            .append(
                format(
                    "Selects    %s%s",
                    selector, lsp.path("twoWay").asBoolean() ? ", and the replies" : ""))
            .append(format("Bandwidth  %s", bandwidth(lsp)));
    if (lsp.hasNonNull("delay")) {
      out.append(
          format(
              "Delay      at most %s",
              Durations.format(Durations.ofSeconds(lsp.path("delay").asDouble()))));
    }
    if (text(lsp, "protocol").equals("udp")
        && (lsp.hasNonNull("sourcePort") || lsp.hasNonNull("destinationPort"))) {
      out.append(format("Fragments  are not selected, as a switch sees no ports in them"));
    }
    if (lsp.hasNonNull("mtu")) {
      out.append(format("Packets    at most %s bytes", text(lsp, "mtu")));
    }
    for (JsonNode direction : lsp.path("directions")) {
      out.append('\n')
          .append(
              format(
                  "From %s to %s%s%s",
                  text(direction, "ingress"),
                  text(direction, "egress"),
                  traffic(direction),
                  direction.path("displaced").asBoolean()
                      ? "; it will revert to the path that it lost"
                      : ""));
      Table table = new Table("ROLE", "LABEL", "RESERVES", "PATH");
      row(table, "primary", direction.path("primary"));
      direction.path("partialPaths").forEach(path -> row(table, "partial", path));
      row(table, "backup", direction.path("backup"));
      out.append(table);
    }
    return out.toString();
  }

  static String changes(JsonNode json) {
    boolean dryRun = json.path("dryRun").asBoolean();
    StringBuilder out = new StringBuilder();
    json.path("removed")
        .forEach(
            name ->
                out.append(format("%s %s", dryRun ? "Would remove" : "Removed", name.asText())));
    json.path("updated")
        .forEach(lsp -> out.append(change(dryRun ? "Would update" : "Updated", lsp)));
    json.path("added").forEach(lsp -> out.append(change(dryRun ? "Would add" : "Added", lsp)));
    if (out.length() == 0 || !json.path("unchanged").isEmpty()) {
      out.append(format("%s unchanged", Text.count(json.path("unchanged").size(), "LSP")));
    }
    return out.toString();
  }

  private static String traffic(JsonNode direction) {
    StringBuilder out = new StringBuilder();
    ImmutableMap.of("offered", ", offered ", "rate", ", carrying ", "dropped", ", dropping ")
        .forEach(
            (member, words) -> {
              if (direction.hasNonNull(member)) {
                out.append(words).append(rate(direction.path(member)));
              }
            });
    return out.toString();
  }

  private static String change(String verb, JsonNode lsp) {
    return format(
        "%s %s on %s, %s",
        verb, text(lsp, "name"), path(lsp.path("directions").path(0).path("primary")), state(lsp));
  }

  private static void row(Table table, String role, JsonNode path) {
    Set<String> reserved = new LinkedHashSet<>();
    path.path("reserved").forEach(rate -> reserved.add(rate(rate)));
    table.add(
        role,
        text(path, "label"),
        reserved.isEmpty() ? "-" : String.join(", ", reserved),
        path(path));
  }

  private static String path(JsonNode path) {
    return join(path.path("nodes"), " > ");
  }

  private static String bandwidth(JsonNode lsp) {
    return lsp.hasNonNull("bandwidth") ? rate(lsp.path("bandwidth")) : "best effort";
  }

  private static String state(JsonNode lsp) {
    return text(lsp, "state") + (lsp.hasNonNull("cause") ? ": " + text(lsp, "cause") : "");
  }

  /** A line for each refused LSP of a what-if. */
  static String refusals(JsonNode answer) {
    return Streams.stream(answer.path("refusedLsps"))
        .map(
            lsp ->
                Text.format(
                    "REFUSED: LSP %s: %s", Text.text(lsp, "name"), Text.text(lsp, "reason")))
        .collect(joining("", answer.path("refusedLsps").isEmpty() ? "" : "\n", ""));
  }
}
