package org.sidestep.api.text;

import static org.sidestep.api.text.Text.count;
import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.orDash;
import static org.sidestep.api.text.Text.percent;
import static org.sidestep.api.text.Text.rate;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.sidestep.api.answer.DemandsAnswer;
import org.sidestep.api.answer.OptimizeAnswer;
import org.sidestep.api.answer.OptimizeAnswer.Peaks;
import org.sidestep.api.answer.OptimizeAnswer.SearchPreview;
import org.sidestep.api.answer.OptimizeAnswer.SearchRun;
import org.sidestep.api.answer.PlanAnswer;

/** Prints the plan in force, the traffic matrix and the preview of a search. */
public final class PlanText {
  private static final int NAMED = 5;

  private PlanText() {}

  /** Says which switches' traffic is unknown. */
  public static String unmeasured(List<String> switches) {
    return "the traffic from "
        + String.join(", ", Iterables.limit(switches, NAMED))
        + (switches.size() > NAMED ? " and " + (switches.size() - NAMED) + " more" : "")
        + " has not been measured";
  }

  /** The warning for a result that lacks these switches' traffic, if there are any. */
  public static List<String> leftOut(List<String> switches) {
    return switches.isEmpty() ? List.of() : List.of(unmeasured(switches) + ", and is left out");
  }

  static List<String> warnings(PlanAnswer plan) {
    return warnings(plan.installed(), plan.origin().isPresent() && !plan.durable());
  }

  static List<String> warnings(OptimizeAnswer answer) {
    List<String> lines = new ArrayList<>();
    answer.preview().ifPresent(preview -> lines.addAll(preview.assumptions()));
    if (!answer.preview().map(SearchPreview::complete).orElse(true)) {
      lines.add("the time limit cut the search short; these are its best tables");
    }
    boolean applied = answer.state().equals("applied");
    answer
        .search()
        .ifPresent(run -> lines.addAll(warnings(run.installed(), applied && !run.durable())));
    return lines;
  }

  /** The warnings of a change of the tables. {@code installed} is empty if there was none. */
  private static List<String> warnings(Optional<Boolean> installed, boolean lostOnRestart) {
    List<String> lines = new ArrayList<>();
    if (!installed.orElse(true)) {
      lines.add("the switches do not have the new tables yet; see 'status'");
    }
    if (installed.isPresent() && lostOnRestart) {
      lines.add("the plan ends with the controller; 'serve --state DIR' keeps it");
    }
    return lines;
  }

  static String plan(PlanAnswer plan) {
    return format("Tables    %s, %s protection", plan.scheme(), plan.protect()) + details(plan);
  }

  /** The lines that only a plan or a search calls for. */
  static String details(PlanAnswer plan) {
    String adapted = Text.prefixed(", and adapted: ", plan.difference());
    Optional<Double> progress = plan.searchProgress();
    return plan.origin().map(origin -> format("Plan      %s%s", origin, adapted)).orElse("")
        + (progress.isPresent() ? format("Search    %s done", percent(progress)) : "");
  }

  static String demands(DemandsAnswer answer) {
    Table table = new Table("SOURCE", "TARGET", "RATE");
    answer.demands().forEach(d -> table.add(d.source(), d.target(), rate(d.rate())));
    answer.unmeasured().forEach(source -> table.add(source, "any", "unknown"));
    return answer.demands().isEmpty() && answer.unmeasured().isEmpty()
        ? "No traffic between switches.\n"
        : table.toString();
  }

  /** Takes an optimization that has a preview, or one that was cancelled. */
  static String preview(OptimizeAnswer answer) {
    SearchRun run = answer.search().orElse(null);
    SearchPreview preview = answer.preview().orElse(null);
    if (run == null || preview == null || run.cause().isPresent()) {
      return "No search is running, and no preview is open.\n";
    }
    Peaks before = preview.before();
    Peaks after = preview.after();
    return format(
            "Traffic   %s, %s in all, as %s",
            count(run.demands(), "demand"), rate(run.traffic()), run.source())
        + format("Search    %s, %s protection", run.scheme(), run.protect())
        + "\n"
        + new Table("", "BEFORE", "AFTER")
            .add("Objective", objective(before), objective(after))
            .add("Normal peak", peak(before.normalUtilization()), peak(after.normalUtilization()))
            .add("Worst peak", peak(before.worstUtilization()), peak(after.worstUtilization()))
            .add("Worst failure", orDash(before.worstFailure()), orDash(after.worstFailure()))
        + "\n"
        + verdict(preview, answer.state(), run.id());
  }

  /** A utilisation to a tenth of a percent. */
  public static String peak(double utilization) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * utilization);
  }

  private static String verdict(SearchPreview preview, String state, String id) {
    if (!preview.improves()) {
      return "The search found nothing better than the tables in force.\n";
    }
    String rules = count(preview.rules(), "rule");
    return state.equals("applied")
        ? format("Applied, changing %s.", rules)
        : format("%s would change. To change them, run this command with --apply %s", rules, id);
  }

  private static String objective(Peaks peaks) {
    return String.format(Locale.ROOT, "%.4g", peaks.objective());
  }
}
