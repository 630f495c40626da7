package org.sidestep.cli;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.io.Writer;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.sidestep.api.Json;
import org.sidestep.api.text.Table;
import org.sidestep.api.text.Text;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/** Writes a plan one route at a time, since 7,500 nodes have 56 million of them. */
final class PlanPrinter {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final ImmutableList<String> MEMBERS =
      ImmutableList.of("node", "destination", "primary", "backup", "backupType");

  private final RoutingTables tables;
  private final Network network;
  private final Writer out;

  PlanPrinter(RoutingTables tables, Writer out) {
    this.tables = tables;
    this.network = tables.network();
    this.out = out;
  }

  /** Writes the members of {@code head}, the coverage and the routes, one array element a line. */
  void json(ObjectNode head) throws IOException {
    out.write("{\n");
    for (Map.Entry<String, JsonNode> member : head.properties()) {
      out.write("  \"" + member.getKey() + "\": ");
      if (member.getValue().isArray()) {
        array(member.getValue());
      } else {
        out.write(member.getValue().toString());
      }
      out.write(",\n");
    }
    out.write("  \"coverage\": " + Json.coverage(tables) + ",\n  \"routes\": ");
    array(routes());
    out.write("\n}\n");
  }

  /** The objective, and the peaks that make it up. Loads are in bit/s. */
  static ObjectNode balance(Problem problem, Score score) {
    ObjectNode json = MAPPER.createObjectNode();
    json.put("objective", score.objective()).put("weightedLoad", score.weightedLoad());
    json.putObject("normal")
        .put("utilization", score.normalUtilization())
        .put("load", score.normalLoad());
    json.putObject("worst")
        .put("utilization", score.worstUtilization())
        .put("load", score.worstLoad())
        .put("failure", score.worstFailure().map(Failure::name).orElse(null));
    problem.assumptions().forEach(json.putArray("assumptions")::add);
    return json;
  }

  /** Writes the routes, then the summary, and then what cannot be protected. */
  void text(JsonNode summary) throws IOException {
    int node = network.nodes().stream().mapToInt(n -> Table.width(n.id())).max().orElse(0);
    int link = network.links().stream().mapToInt(l -> Table.width(l.id())).max().orElse(0);
    int[] widths = {Math.max(node, 4), Math.max(node, 11), Math.max(link, 7), Math.max(link, 6)};
    row(List.of("NODE", "DESTINATION", "PRIMARY", "BACKUP", "TYPE"), widths);
    for (JsonNode route : routes()) {
      row(Lists.transform(MEMBERS, member -> route.path(member).asText("-")), widths);
    }
    JsonNode coverage = Json.coverage(tables);
    out.write(
        String.format(
            "%nRoutes: %s protected, %s unprotected, %s unreachable%n",
            coverage.path("protected"),
            coverage.path("unprotected"),
            coverage.path("unreachable")));
    out.write(
        Text.printable(
                String.format(
                    "Scheme: %s, with %s protection; %s of the backups mark packets",
                    summary.path("scheme").asText(), tables.protection(), summary.path("marks")))
            + "\n");
    if (summary.has("balance")) {
      out.write("\n" + peaks(summary.path("balance")) + "\n");
    }
    BitSet bridges = Bridges.of(network);
    if (bridges.isEmpty()) {
      out.write("Every link is protected.\n");
      return;
    }
    Table table = new Table("LINK", "SOURCE", "TARGET");
    bridges.stream()
        .mapToObj(network.links()::get)
        .forEach(bridge -> table.add(bridge.id(), name(bridge.source()), name(bridge.target())));
    out.write(
        "\nThese links cannot be protected; each is the only way between its ends:\n" + table);
  }

  private static Table peaks(JsonNode balance) {
    Table table = new Table("", "UTILISATION", "LOAD");
    JsonNode normal = balance.path("normal");
    table.add("Normal peak", percent(normal.path("utilization")), rate(normal.path("load")));
    JsonNode worst = balance.path("worst");
    if (worst.hasNonNull("failure")) {
      table.add(
          "Worst failure (" + worst.path("failure").asText() + ")",
          percent(worst.path("utilization")),
          rate(worst.path("load")));
    }
    return table.add(
        "Objective (weighted sum of peaks)",
        String.format(Locale.ROOT, "%.5g", balance.path("objective").asDouble()),
        rate(balance.path("weightedLoad")));
  }

  private static String percent(JsonNode fraction) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * fraction.asDouble());
  }

  private static String rate(JsonNode rate) {
    return rate.asDouble() > 0 ? Bandwidth.ofBitsPerSecond(rate.asDouble()).toString() : "0 b/s";
  }

  private String name(String id) {
    return id
        + network.nodes().get(network.nodeIndex(id)).label().map(l -> " (" + l + ")").orElse("");
  }

  /** A view, which makes each route only when it is reached. */
  private Iterable<JsonNode> routes() {
    List<Integer> nodes =
        IntStream.range(0, network.nodeCount()).boxed().collect(toImmutableList());
    return Iterables.concat(
        Iterables.transform(
            nodes,
            from ->
                Iterables.transform(
                    Iterables.filter(nodes, to -> tables.primary(from, to) != Network.NONE),
                    to -> Json.route(tables, from, to))));
  }

  /** One generator serves all elements, since making one costs more than writing a route. */
  private void array(Iterable<JsonNode> elements) throws IOException {
    SerializerProvider provider = MAPPER.getSerializerProviderInstance();
    try (JsonGenerator json = MAPPER.createGenerator(out)) {
      json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET).setRootValueSeparator(null);
      boolean empty = true;
      for (JsonNode element : elements) {
        json.writeRaw(empty ? "[\n    " : ",\n    ");
        element.serialize(json, provider);
        empty = false;
      }
      json.writeRaw(empty ? "[]" : "\n  ]");
    }
  }

  private void row(List<String> cells, int[] widths) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      line.append(Table.pad(cells.get(i), widths[i] + 2));
    }
    out.write(Text.printable(line + cells.get(widths.length)) + "\n");
  }
}
