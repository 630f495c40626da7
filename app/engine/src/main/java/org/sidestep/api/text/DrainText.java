package org.sidestep.api.text;

import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.percent;

import java.util.ArrayList;
import java.util.List;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.api.answer.DrainsAnswer;

/** Prints drains for people. */
final class DrainText {
  private DrainText() {}

  static List<String> warnings(DrainAnswer change) {
    List<String> lines = new ArrayList<>();
    if (change.utilization().after().orElse(0.0) > 1) {
      lines.add("the measured traffic overloads a link afterwards");
    }
    if (!change.dryRun() && !change.installed()) {
      lines.add("the switches have not confirmed the change yet; see 'status'");
    }
    if (!change.dryRun() && !change.durable() && !change.drain().state().equals("undrained")) {
      lines.add("a restart ends this drain, as the controller has no --state directory");
    }
    return lines;
  }

  static String list(DrainsAnswer answer) {
    Table table = new Table("NAME", "KIND", "STATE");
    answer.drains().forEach(drain -> table.add(drain.name(), drain.kind(), state(drain)));
    return answer.drains().isEmpty() ? "Nothing is drained.\n" : table.toString();
  }

  static String change(DrainAnswer change) {
    return format(
            "%s %s %s %s",
            change.drain().kind().equals("link") ? "Link" : "Switch",
            change.drain().name(),
            change.dryRun() ? "would be" : "is",
            state(change.drain()))
        + format(
            "Routes        %s moved, %s exposed",
            change.routes().moved(), change.routes().exposed())
        + Text.listed("LSPs moved    ", change.lsps().moved(), " ")
        + Text.listed("LSPs exposed  ", change.lsps().exposed(), " ")
        + format(
            "Busiest link  %s, from %s",
            percent(change.utilization().after()), percent(change.utilization().before()))
        + format("Rules         %s", change.rules());
  }

  private static String state(DrainsAnswer.DrainRow drain) {
    return drain.state().replace('-', ' ') + Text.prefixed(": ", drain.cause());
  }
}
