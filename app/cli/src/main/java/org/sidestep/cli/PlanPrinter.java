package org.sidestep.cli;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import java.io.IOException;
import java.io.Writer;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sidestep.api.answer.BalanceAnswer;
import org.sidestep.api.answer.Json;
import org.sidestep.api.answer.RoutesAnswer;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.api.text.PlanText;
import org.sidestep.api.text.Table;
import org.sidestep.api.text.Text;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/** Writes a plan one route at a time, since 7,500 nodes have 56 million of them. */
final class PlanPrinter {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private final RoutingTables tables;
  private final Network network;
  private final String scheme;
  private final Optional<BalanceAnswer> balance;
  private final Writer out;

  PlanPrinter(RoutingTables tables, String scheme, Optional<BalanceAnswer> balance, Writer out) {
    this.scheme = scheme;
    this.balance = balance;
    this.tables = tables;
    this.network = tables.network();
    this.out = out;
  }

  /** Writes the topology, the summary and the routes, one array element a line. */
  void json(TopologyAnswer topology, boolean complete) throws IOException {
    out.write("{\n");
    member("nodes", topology.nodes());
    member("links", topology.links());
    member("unprotected", topology.unprotected());
    member("scheme", scheme);
    member("protect", tables.protection().toString());
    member("marks", Score.marks(tables));
    member("complete", complete);
    if (balance.isPresent()) {
      member("balance", balance.get());
    }
    member("coverage", RoutesAnswer.RouteCounts.of(tables));
    out.write("  \"routes\": ");
    array(routes());
    out.write("\n}\n");
  }

  private void member(String name, Object value) throws IOException {
    out.write("  \"" + name + "\": ");
    if (value instanceof List) {
      array((List<?>) value);
    } else {
      out.write(Json.write(value));
    }
    out.write(",\n");
  }

  /** Writes the routes, then the summary, and then what cannot be protected. */
  void text() throws IOException {
    int node = network.nodes().stream().mapToInt(n -> Table.width(n.id())).max().orElse(0);
    int link = network.links().stream().mapToInt(l -> Table.width(l.id())).max().orElse(0);
    int[] widths = {Math.max(node, 4), Math.max(node, 11), Math.max(link, 7), Math.max(link, 6)};
    row(List.of("NODE", "DESTINATION", "PRIMARY", "BACKUP", "TYPE"), widths);
    for (RoutesAnswer.RouteRow r : routes()) {
      row(
          List.of(
              r.node(),
              r.destination(),
              r.primary(),
              r.backup().orElse("-"),
              r.backupType().orElse("-")),
          widths);
    }
    out.write(String.format("%nRoutes: %s%n", Text.counts(RoutesAnswer.RouteCounts.of(tables))));
    out.write(
        Text.printable(
                String.format(
                    "Scheme: %s, with %s protection; %s of the backups mark packets",
                    scheme, tables.protection(), Score.marks(tables)))
            + "\n");
    if (balance.isPresent()) {
      out.write("\n" + peaks(balance.get()) + "\n");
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

  private static Table peaks(BalanceAnswer balance) {
    Table table = new Table("", "UTILISATION", "LOAD");
    peak(table, "Normal peak", balance.normal());
    BalanceAnswer.WorstPeak worst = balance.worst();
    worst.failure().ifPresent(name -> peak(table, "Worst failure (" + name + ")", worst.peak()));
    return table.add(
        "Objective (weighted sum of peaks)",
        String.format(Locale.ROOT, "%.5g", balance.objective()),
        Text.rate(balance.weightedLoad()));
  }

  private static void peak(Table table, String heading, BalanceAnswer.PeakLoad peak) {
    table.add(heading, PlanText.peak(peak.utilization()), Text.rate(peak.load()));
  }

  private String name(String id) {
    return id
        + network.nodes().get(network.nodeIndex(id)).label().map(l -> " (" + l + ")").orElse("");
  }

  private Iterable<RoutesAnswer.RouteRow> routes() {
    List<Integer> nodes =
        IntStream.range(0, network.nodeCount()).boxed().collect(toImmutableList());
    return RoutesAnswer.rows(tables, nodes, nodes);
  }

  /** One generator serves all elements, since making one costs more than writing a route. */
  private void array(Iterable<?> elements) throws IOException {
    SerializerProvider provider = MAPPER.getSerializerProviderInstance();
    try (JsonGenerator json = MAPPER.createGenerator(out)) {
      json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET).setRootValueSeparator(null);
      boolean empty = true;
      for (Object element : elements) {
        json.writeRaw(empty ? "[\n    " : ",\n    ");
        provider.defaultSerializeValue(element, json);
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
