package org.sidestep.api.text;

import static org.sidestep.api.text.Text.count;
import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.join;
import static org.sidestep.api.text.Text.lines;

import java.util.ArrayList;
import java.util.List;
import org.sidestep.api.answer.PreviewAnswer;

/** Prints what a scope takes and leaves. */
final class ScopeText {
  private ScopeText() {}

  /** Nothing if nothing is left out. */
  static String leftOut(PreviewAnswer.Excluded left) {
    List<String> parts = new ArrayList<>();
    left.switches().forEach(each -> parts.add(each.id()));
    for (PreviewAnswer.ExcludedPort port : left.ports()) {
      String far = port.faces().map(end -> " (faces " + end + ")").orElse("");
      parts.add(port.node() + "/" + port.port() + far);
    }
    return Text.listed("Left out  ", parts, ", ")
        + (left.notFound().isEmpty()
            ? ""
            : format("Not found %s (named in the scope)", join(left.notFound(), ", ")));
  }

  static String preview(PreviewAnswer preview) {
    int switches = preview.switches().size();
    StringBuilder text = new StringBuilder();
    text.append(
        format(
            "Takes     %s %s, %s, %s",
            switches,
            switches == 1 ? "switch" : "switches",
            count(preview.links().size(), "link"),
            count(preview.hosts().size(), "known host")));
    text.append(format("Routes    %s", Text.counts(preview.routes())));
    text.append(Text.listed("No backup ", preview.unprotected(), ", "));
    text.append(leftOut(preview.leftOut()));
    if (!preview.hostsLeftOut().isEmpty() && switches > 0) {
      String hosts = count(preview.hostsLeftOut().size(), "known host");
      text.append(format("Apart     %s would be out of the taken hosts' reach", hosts));
    }
    text.append(lines("Conflict  ", preview.conflicts()));
    text.append(lines("Problem   ", preview.problems()));
    Table table = new Table("SWITCH", "DPID", "EDGE PORTS");
    preview.switches().forEach(s -> table.add(s.id(), s.dpid(), join(s.edgePorts(), " ")));
    return text + (switches == 0 ? "" : "\n" + table) + "\nNothing was changed.\n";
  }
}
