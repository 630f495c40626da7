package org.sidestep.api.text;

import static org.sidestep.api.text.Text.count;
import static org.sidestep.api.text.Text.format;
import static org.sidestep.api.text.Text.join;
import static org.sidestep.api.text.Text.lines;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.sidestep.api.answer.TraceAnswer;
import org.sidestep.api.answer.VerifyAnswer;

/** Prints traces and verifications. */
final class VerificationText {
  /** What a header is unless a rule has made it something else. */
  private static final Set<String> UNSET = Set.of("0", "0.0.0.0", "::");

  private static final ImmutableMap<String, String> INTENTS =
      ImmutableMap.of(
          "denied", "an access control list denies the packet",
          "trapped", "an application has requested the packet, so only the controller gets it");

  private VerificationText() {}

  static String trace(TraceAnswer trace) {
    Table table = new Table("SWITCH", "IN", "TAGS", "OUT");
    for (TraceAnswer.HopRow hop : trace.hops()) {
      StringJoiner outputs = new StringJoiner(", ").setEmptyValue("dropped");
      for (TraceAnswer.OutputRow output : hop.outputs()) {
        outputs.add(output.port() + output.link().map(link -> " (" + link + ")").orElse(""));
      }
      StringJoiner tags = new StringJoiner(", ").setEmptyValue("-");
      hop.tags().forEach(tag -> tags.add("vid " + tag.vid() + " pcp " + tag.pcp()));
      hop.labels().forEach(label -> tags.add("label " + label));
      table.add(hop.node(), hop.inPort(), tags, outputs);
    }
    String to = trace.to() + Text.prefixed(" at ", trace.toNode());
    String failure = trace.failure().orElse(join(trace.failed(), "+")).replace("+", " and ");
    String failed = trace.failed().isEmpty() ? "" : " with " + failure + " down";
    return format(
            "%s at %s to %s (%s)%s: %s",
            trace.from(), trace.fromNode(), to, trace.packet(), failed, trace.outcome())
        + (trace.path().size() > 1 ? format("Path: %s", join(trace.path(), " > ")) : "")
        + table
        + cause(trace)
        + lines("Not checked: ", trace.unchecked().orElse(ImmutableList.of()));
  }

  /** What went wrong, and the headers that the first line leaves out. */
  private static String cause(TraceAnswer trace) {
    if (trace.mtu().isPresent()) {
      TraceAnswer.MtuExceeded mtu = trace.mtu().get();
      return format(
          "Link %s from %s has MTU %s, and a packet of %s bytes needs %s there.",
          mtu.link(), mtu.node(), mtu.mtu(), mtu.packetSize(), mtu.sizeOnLink());
    }
    String headers = trace.ip().map(VerificationText::headers).orElse("");
    String intent = INTENTS.get(trace.outcome());
    return intent == null
        ? trace.fault().map(fault -> headers + fault(fault)).orElse("")
        : headers + format("This is intended: %s.", intent);
  }

  private static String fault(TraceAnswer.RuleAtFault fault) {
    String heading = fault.foreign() ? "Foreign rule at fault" : "Last rule";
    return fault.rule().map(rule -> format("%s in %s: %s", heading, fault.node(), rule)).orElse("")
        + fault.reason().map(why -> format("Dropped in %s: %s", fault.node(), why)).orElse("");
  }

  private static String headers(TraceAnswer.IpHeader ip) {
    List<String> headers = new ArrayList<>();
    ImmutableMap.of(
            "source",
            ip.source(),
            "destination",
            ip.destination(),
            "dscp",
            ip.dscp(),
            "icmpv6Type",
            ip.icmpv6Type().orElse(0))
        .forEach(
            (name, value) -> {
              if (!UNSET.contains(value.toString())) {
                headers.add(name + " " + value);
              }
            });
    return Text.listed("IP header: ", headers, ", ");
  }

  private static String doubleFailures(VerifyAnswer.BlackHoles found) {
    if (found.blackHoles() == 0) {
      return "";
    }
    Table worst = new Table("FAILURES", "BLACK HOLES");
    found.worst().forEach(pair -> worst.add(join(pair.failures(), " and "), pair.blackHoles()));
    return "\n"
        + format(
            "Two failures at once cause %s, which is no violation.",
            count(found.blackHoles(), "black hole"))
        + format("%s", found.reason())
        + format(
            "Of the %s of failures that cause any, these cause the most:",
            count(found.failurePairs(), "pair"))
        + worst
        + Text.prefixed("\nFor example:\n", found.example().map(VerificationText::trace))
        + "\n";
  }

  static String verification(VerifyAnswer answer) {
    StringBuilder text = new StringBuilder();
    answer.violations().forEach(violation -> text.append(trace(violation)).append('\n'));
    long violations = answer.violationCount();
    if (violations > answer.violations().size()) {
      text.append(format("... and %s more violations", violations - answer.violations().size()));
    }
    text.append(
        format(
            "%s host pairs, up to %s: %s cases", answer.pairs(), failures(answer), answer.cases()));
    answer.outcomes().forEach((name, cases) -> text.append(format("  %-13s %s", name, cases)));
    answer.doubleFailures().ifPresent(found -> text.append(doubleFailures(found)));
    text.append(
        Text.listed("Bridges, which nothing can protect: ", answer.unprotectedLinks(), " "));
    VerifyAnswer.LspChecks lsps = answer.lsps().orElse(null);
    if (lsps != null && lsps.checked() > 0) {
      text.append(
          format(
              "%s of LSPs, with their reservations: %s cases",
              count(lsps.checked(), "direction"), lsps.cases()));
      text.append(lines("  ", lsps.violations()));
      violations += lsps.violations().size();
    }
    text.append(lines("Not checked: ", answer.unchecked()));
    String why = violations > 0 ? count(violations, "violation") : "not all rules could be checked";
    return text.append(answer.ok() ? "OK: no violation\n" : format("FAILED: %s", why)).toString();
  }

  private static String failures(VerifyAnswer answer) {
    return answer.protect().equals("link")
        ? count(answer.failures(), "link") + " down"
        : count(answer.failures(), "failure")
            + " of a link or "
            + (answer.protect().equals("node") ? "switch" : "group");
  }
}
