package org.sidestep.api.text;

import static java.util.Comparator.comparingDouble;
import static java.util.Objects.requireNonNull;
import static org.sidestep.api.text.Text.count;
import static org.sidestep.api.text.Text.orDash;
import static org.sidestep.api.text.Text.rate;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.errorprone.annotations.FormatMethod;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.api.answer.WhatIfAnswer.PredictedLoad;
import org.sidestep.api.answer.WhatIfAnswer.Scenario;
import org.sidestep.engine.whatif.Impact;

/** Prints a what-if for people: the worst of each kind, and a verdict. */
final class WhatIfText {
  private final StringBuilder text = new StringBuilder();
  private final WhatIfAnswer answer;

  private WhatIfText(WhatIfAnswer answer) {
    this.answer = answer;
  }

  static String of(WhatIfAnswer answer) {
    return new WhatIfText(answer).print();
  }

  static List<String> warnings(WhatIfAnswer answer) {
    return answer.unmeasured().map(PlanText::leftOut).orElse(List.of());
  }

  private String print() {
    line(
        "Traffic   %s, %s in all%s%s",
        count(answer.demands(), "demand"),
        rate(answer.traffic()),
        answer.growth() == 1 ? "" : " after growth by a factor of " + decimal(answer.growth(), 4),
        answer.lsps() == 0 ? "" : "; " + count(answer.lsps(), "LSP"));
    line(
        "Moment    %s",
        answer.moment().equals("replanned")
            ? "after the controller has re-planned"
            : "while the switches cope alone, with " + answer.protect() + " protection");
    state("Normal state", answer.normal());
    if (answer.sweep().isPresent()) {
      sweep(answer.sweep().get());
    } else {
      answer.failures().forEach(failure -> state("With " + name(failure) + " down", failure));
    }
    verdict();
    List<WhatIfAnswer.RefusedLsp> refused = answer.refusedLsps().orElse(ImmutableList.of());
    text.append(refused.isEmpty() ? "" : "\n");
    refused.forEach(lsp -> line("REFUSED: LSP %s: %s", lsp.name(), lsp.reason()));
    return text.toString();
  }

  private void state(String heading, Scenario state) {
    text.append('\n');
    line("%s", heading);
    line(
        "  Peak        %s%s",
        peak(state), Text.prefixed(" on ", state.peak().map(WhatIfText::arc)));
    state.lowerBound().ifPresent(bound -> line("  LP bound    %s", bound(bound)));
    line("  Overloaded  %s", count(state.overloadedCount(), "link direction"));
    line("  Lost        %s", lost(state));
    for (WhatIfAnswer.LostDemand loss : Iterables.limit(state.lost(), Impact.LISTED)) {
      String why = loss.cutOff() ? "cut off" : "although a way is left";
      line(
          "                %s to %s, %s, %s", loss.source(), loss.target(), rate(loss.rate()), why);
    }
    if (state.lost().size() > Impact.LISTED) {
      line("                and %s more", state.lost().size() - Impact.LISTED);
    }
    if (state.rerouted() > 0) {
      line(
          "  Rerouted    %s, with a stretch of %s on average and %s at most",
          count(state.rerouted(), "demand"),
          decimal(state.meanStretch(), 2),
          decimal(state.maxStretch(), 2));
    }
    if (!state.movedLsps().isEmpty()) {
      line("  On backup   %s", names(state.movedLsps()));
    }
    if (state.failure().isPresent()) {
      state.loads().ifPresent(loads -> loads(loads, false));
    }
  }

  private void sweep(String protection) {
    List<Scenario> failures = answer.failures();
    text.append('\n');
    line(
        "%s of %s",
        count(failures.size(), "failure"),
        Map.of("node", "one link or one switch", "srlg", "one link or one shared-risk group")
            .getOrDefault(protection, "one link"));
    line("  Overloading a link   %s", among(f -> f.overloadedCount() > 0));
    line("  Losing demands       %s", among(f -> f.lostCount() > answer.normal().lostCount()));
    if (answer.lsps() > 0) {
      line("  Losing LSPs          %s", among(f -> !f.lostLsps().isEmpty()));
    }
    failures.stream()
        .max(comparingDouble(Scenario::maxStretch))
        .filter(f -> f.rerouted() > 0)
        .ifPresent(
            f ->
                line(
                    "  Highest stretch      %s, with %s down",
                    decimal(f.maxStretch(), 2), name(f)));
    Map<String, Scenario> byName = new HashMap<>();
    for (Scenario f : failures) {
      f.lowerBound()
          .ifPresent(b -> line("  LP bound             %s, with %s down", bound(b), name(f)));
      byName.put(name(f), f);
    }
    worst("HIGHEST PEAK", answer.worstByPeak(), byName);
    worst("HIGHEST LOSS", answer.worstByLoss(), byName);
    loads(Lists.transform(answer.worstLoads(), WhatIfAnswer.WorstLoad::load), true);
  }

  private void worst(String heading, List<String> names, Map<String, Scenario> byName) {
    Table table = new Table(heading, "PEAK", "ON", "OVERLOADED", "STRETCH", "LOST");
    for (String name : Iterables.filter(names, byName::containsKey)) {
      Scenario state = requireNonNull(byName.get(name));
      table.add(
          name,
          peak(state),
          orDash(state.peak().map(WhatIfText::arc)),
          state.overloadedCount(),
          decimal(state.maxStretch(), 2),
          lost(state));
    }
    text.append(names.isEmpty() ? "" : "\n" + table);
  }

  /** The fullest arcs beside their normal load, and then the busiest of unknown capacity. */
  private void loads(List<PredictedLoad> loads, boolean withCause) {
    List<Integer> arcs = new ArrayList<>();
    for (int arc = 0; arc < loads.size(); arc++) {
      if (loads.get(arc).load() > 0) {
        arcs.add(arc);
      }
    }
    arcs.sort(
        comparingDouble((Integer arc) -> loads.get(arc).utilization().orElse(-1.0))
            .thenComparingDouble(arc -> loads.get(arc).load())
            .reversed());
    Table table =
        new Table("FULLEST LINK", "NORMAL", withCause ? "WORST" : "NOW", withCause ? "WHEN" : "");
    for (int arc : Iterables.limit(arcs, Impact.LISTED)) {
      table.add(
          arc(loads.get(arc)),
          orDash(answer.normal().loads().map(normal -> load(normal.get(arc)))),
          load(loads.get(arc)),
          withCause ? answer.worstLoads().get(arc).failure().orElse("normal") : "");
    }
    text.append(arcs.isEmpty() ? "" : "\n" + table);
  }

  private void verdict() {
    List<String> unknown = answer.unknownCapacity();
    if (!unknown.isEmpty()) {
      text.append('\n');
      line(
          "Utilisation is unknown on %s without a capacity: %s",
          count(unknown.size(), "loaded link"), names(unknown));
    }
    if (answer.maxUtilization().isPresent()) {
      text.append('\n');
      line(
          "%s: the peak of %s is %s the limit of %s",
          answer.ok().map(ok -> ok ? "OK" : "FAILED").orElse("UNKNOWN"),
          percent(answer.peakUtilization()),
          answer.ok().orElse(true) ? "within" : "above",
          percent(answer.maxUtilization()));
    }
  }

  private long among(Predicate<Scenario> test) {
    return answer.failures().stream().filter(test).count();
  }

  private static String name(Scenario state) {
    return orDash(state.failure());
  }

  private static String peak(Scenario state) {
    return state.peakUtilization().isPresent()
        ? percent(state.peakUtilization())
        : rate(state.peakLoad());
  }

  private static String bound(WhatIfAnswer.LowerBound found) {
    String gap = found.gap().isPresent() ? ", a gap of " + percent(found.gap()) : "";
    return found.bound().isPresent() ? percent(found.bound()) + gap : "not found in time";
  }

  private static String lost(Scenario state) {
    List<String> parts = new ArrayList<>();
    int missed = state.lostCount() - state.cutOffCount();
    if (state.lostCount() > 0) {
      parts.add(
          (rate(state.lostRate()) + " in " + count(state.lostCount(), "demand"))
              + (missed == 0 ? ", cut off" : ", " + missed + " with a way left"));
    }
    if (!state.lostLsps().isEmpty()) {
      parts.add("LSP " + names(state.lostLsps()));
    }
    return parts.isEmpty() ? "nothing" : String.join("; ", parts);
  }

  private static String names(List<String> all) {
    return String.join(" ", Iterables.limit(all, Impact.LISTED))
        + (all.size() > Impact.LISTED ? " ..." : "");
  }

  private static String arc(PredictedLoad load) {
    return String.format("%s (%s > %s)", load.link(), load.from(), load.to());
  }

  private static String load(PredictedLoad load) {
    return rate(load.load()) + " (" + percent(load.utilization()) + ")";
  }

  private static String percent(Optional<Double> share) {
    return share.map(known -> decimal(100 * known, 1) + "%").orElse("unknown");
  }

  private static String decimal(double value, int places) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value)
            .setScale(places, RoundingMode.HALF_UP)
            .stripTrailingZeros()
            .toPlainString()
        : "infinite";
  }

  @FormatMethod
  private void line(String format, Object... values) {
    text.append(Text.format(format, values));
  }
}
