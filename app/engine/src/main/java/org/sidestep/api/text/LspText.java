package org.sidestep.api.text;

import static org.sidestep.api.text.Text.count;
import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.join;
import static org.sidestep.api.text.Text.lines;
import static org.sidestep.api.text.Text.orDash;
import static org.sidestep.api.text.Text.prefixed;
import static org.sidestep.api.text.Text.rate;

import com.google.common.collect.Iterables;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sidestep.api.answer.LspAnswer;
import org.sidestep.api.answer.LspAnswer.DirectionRow;
import org.sidestep.api.answer.LspAnswer.PathRow;
import org.sidestep.api.answer.LspChangesAnswer;
import org.sidestep.api.answer.LspsAnswer;
import org.sidestep.engine.model.Durations;

/** Prints LSPs for people. */
final class LspText {
  private LspText() {}

  static List<String> warnings(LspAnswer lsp) {
    return warnings(List.of(lsp), List.of());
  }

  static List<String> warnings(LspsAnswer answer) {
    return warnings(answer.lsps(), List.of());
  }

  static List<String> warnings(LspChangesAnswer changes) {
    return warnings(Iterables.concat(changes.added(), changes.updated()), changes.warnings());
  }

  private static List<String> warnings(Iterable<LspAnswer> lsps, List<String> general) {
    Set<String> lines = new LinkedHashSet<>();
    lsps.forEach(lsp -> lines.addAll(lsp.warnings()));
    lines.addAll(general);
    return List.copyOf(lines);
  }

  static String list(LspsAnswer answer) {
    Table table = new Table("NAME", "FROM", "TO", "BANDWIDTH", "RATE", "PATH", "STATE");
    for (LspAnswer lsp : answer.lsps()) {
      Optional<DirectionRow> forward = lsp.directions().stream().findFirst();
      boolean drops = forward.flatMap(DirectionRow::dropped).orElse(0L) > 0;
      boolean rerouted = forward.filter(row -> !row.partialPaths().isEmpty()).isPresent();
      table.add(
          lsp.spec().name(),
          lsp.spec().from(),
          lsp.spec().to(),
          bandwidth(lsp),
          rate(forward.flatMap(DirectionRow::rate))
              + (drops ? " of " + rate(forward.flatMap(DirectionRow::offered)) : ""),
          primaryPath(lsp) + (rerouted ? " (partly rerouted)" : ""),
          state(lsp));
    }
    return answer.lsps().isEmpty() ? "No LSPs.\n" : table.toString();
  }

  static String one(LspAnswer lsp) {
    LspAnswer.Requested spec = lsp.spec();
    String selector =
        (spec.from() + " to " + spec.to())
            + prefixed(", protocol ", spec.protocol())
            + prefixed(", source port ", spec.sourcePort())
            + prefixed(", destination port ", spec.destinationPort())
            + prefixed(", DSCP ", spec.dscp());
    StringBuilder out =
        new StringBuilder()
            .append(format("LSP        %s", spec.name()))
            .append(format("State      %s", state(lsp)))
            .append(format("Selects    %s%s", selector, spec.twoWay() ? ", and the replies" : ""))
            .append(format("Bandwidth  %s", bandwidth(lsp)));
    Optional<String> delay = spec.delay().map(Durations::ofSeconds).map(Durations::format);
    delay.ifPresent(most -> out.append(format("Delay      at most %s", most)));
    if (orDash(spec.protocol()).equals("udp")
        && (spec.sourcePort().isPresent() || spec.destinationPort().isPresent())) {
      out.append(format("Fragments  are not selected, as a switch sees no ports in them"));
    }
    spec.mtu().ifPresent(most -> out.append(format("Packets    at most %s bytes", most)));
    lsp.directions().forEach(direction -> out.append('\n').append(direction(direction)));
    return out.toString();
  }

  static String changes(LspChangesAnswer changes) {
    boolean dryRun = changes.dryRun();
    StringBuilder out =
        new StringBuilder(lines(dryRun ? "Would remove " : "Removed ", changes.removed()));
    changes.updated().forEach(lsp -> out.append(change(dryRun ? "Would update" : "Updated", lsp)));
    changes.added().forEach(lsp -> out.append(change(dryRun ? "Would add" : "Added", lsp)));
    if (out.length() == 0 || !changes.unchanged().isEmpty()) {
      out.append(format("%s unchanged", count(changes.unchanged().size(), "LSP")));
    }
    return out.toString();
  }

  private static String direction(DirectionRow direction) {
    String notes =
        prefixed(", offered ", direction.offered().map(Text::rate))
            + prefixed(", carrying ", direction.rate().map(Text::rate))
            + prefixed(", dropping ", direction.dropped().map(Text::rate))
            + (direction.displaced() ? "; it will revert to the path that it lost" : "");
    Table table = new Table("ROLE", "LABEL", "RESERVES", "PATH");
    row(table, "primary", direction.primary());
    direction.partialPaths().forEach(path -> row(table, "partial", Optional.of(path)));
    row(table, "backup", direction.backup());
    return format("From %s to %s%s", direction.ingress(), direction.egress(), notes) + table;
  }

  private static String change(String verb, LspAnswer lsp) {
    return format("%s %s on %s, %s", verb, lsp.spec().name(), primaryPath(lsp), state(lsp));
  }

  private static void row(Table table, String role, Optional<PathRow> path) {
    Set<String> reserved = new LinkedHashSet<>();
    path.ifPresent(known -> known.reserved().forEach(rate -> reserved.add(rate(rate))));
    table.add(role, orDash(path.map(PathRow::label)), join(reserved, ", "), nodes(path));
  }

  private static String primaryPath(LspAnswer lsp) {
    return nodes(lsp.directions().stream().findFirst().flatMap(DirectionRow::primary));
  }

  private static String nodes(Optional<PathRow> path) {
    return orDash(path.map(known -> join(known.nodes(), " > ")));
  }

  private static String bandwidth(LspAnswer lsp) {
    return lsp.spec().bandwidth().map(Text::rate).orElse("best effort");
  }

  private static String state(LspAnswer lsp) {
    return lsp.state() + prefixed(": ", lsp.cause());
  }
}
