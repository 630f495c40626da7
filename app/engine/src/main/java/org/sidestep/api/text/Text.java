package org.sidestep.api.text;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.errorprone.annotations.FormatMethod;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.DemandsAnswer;
import org.sidestep.api.answer.DetoursAnswer;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.api.answer.DrainsAnswer;
import org.sidestep.api.answer.ErrorAnswer;
import org.sidestep.api.answer.EventsAnswer;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.LspAnswer;
import org.sidestep.api.answer.LspChangesAnswer;
import org.sidestep.api.answer.LspsAnswer;
import org.sidestep.api.answer.OptimizeAnswer;
import org.sidestep.api.answer.PlanAnswer;
import org.sidestep.api.answer.PreviewAnswer;
import org.sidestep.api.answer.RoutesAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.api.answer.TraceAnswer;
import org.sidestep.api.answer.VerifyAnswer;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Printable;

/** Prints answers for people, alike in the CLI and in Karaf. Each text ends in a newline. */
public final class Text {
  private static final ImmutableList<Printer<?>> PRINTERS =
      ImmutableList.of(
          new Printer<>(StatusAnswer.class, Text::status),
          new Printer<>(LinksAnswer.class, Text::links),
          new Printer<>(DetoursAnswer.class, Text::detours),
          new Printer<>(RoutesAnswer.class, Text::routes),
          new Printer<>(EventsAnswer.class, Text::events),
          new Printer<>(TraceAnswer.class, VerificationText::trace),
          new Printer<>(VerifyAnswer.class, VerificationText::verification),
          new Printer<>(DemandsAnswer.class, PlanText::demands),
          new Printer<>(WhatIfAnswer.class, WhatIfText::of, WhatIfText::warnings),
          new Printer<>(PreviewAnswer.class, ScopeText::preview),
          new Printer<>(PlanAnswer.class, PlanText::plan, PlanText::warnings),
          new Printer<>(OptimizeAnswer.class, PlanText::preview, PlanText::warnings),
          new Printer<>(DrainsAnswer.class, DrainText::list),
          new Printer<>(DrainAnswer.class, DrainText::change, DrainText::warnings),
          new Printer<>(LspsAnswer.class, LspText::list, LspText::warnings),
          new Printer<>(LspAnswer.class, LspText::one, LspText::warnings),
          new Printer<>(LspChangesAnswer.class, LspText::changes, LspText::warnings),
          new Printer<>(ErrorAnswer.class, error -> ""));

  private Text() {}

  /** The text of an answer. An error has none, as its line belongs on the error stream. */
  public static String of(Answer answer) {
    return printer(answer).text.apply(answer);
  }

  /** What a person should know beside an answer, a line each. */
  public static List<String> warnings(Answer answer) {
    return printer(answer).warnings.apply(answer);
  }

  /** Keeps a name from a file or a switch from breaking a line or steering the terminal. */
  public static String printable(String text) {
    return Printable.of(text);
  }

  /** The counts of routes, as a phrase. */
  public static String counts(RoutesAnswer.RouteCounts routes) {
    return String.format(
        "%s protected, %s unprotected, %s unreachable",
        routes.protectedRoutes(), routes.unprotected(), routes.unreachable());
  }

  /** A rate in bit/s, with its unit. */
  public static String rate(Number rate) {
    return rate.doubleValue() > 0
        ? Bandwidth.ofBitsPerSecond(rate.doubleValue()).toString()
        : "0 b/s";
  }

  static String rate(Optional<? extends Number> rate) {
    return rate.map(known -> rate(known)).orElse("unknown");
  }

  private static Printer<?> printer(Answer answer) {
    return Iterables.find(PRINTERS, printer -> printer.type.isInstance(answer));
  }

  private static String status(StatusAnswer status) {
    StringBuilder text =
        new StringBuilder()
            .append(
                format(
                    "State     %s (%s, %s protection, detours %s)",
                    status.state(), status.scheme(), status.protect(), status.detourMode()))
            .append(PlanText.details(status.plan()))
            .append(format("Links     %s up, %s down", status.links().up(), status.links().down()))
            .append(format("Routes    %s", counts(status.routes())))
            .append(
                format(
                    "Updates   %s, changing %s rules",
                    status.updates().completed(), status.updates().rulesChanged()));
    StatusAnswer.LspCounts lsps = status.lsps();
    if (lsps.protectedLsps() + lsps.unprotected() + lsps.degraded() + lsps.down() > 0) {
      text.append(
          format(
              "LSPs      %s protected, %s unprotected, %s degraded, %s down",
              lsps.protectedLsps(), lsps.unprotected(), lsps.degraded(), lsps.down()));
    }
    text.append(listed("Drains    ", status.drains(), " "));
    text.append(ScopeText.leftOut(status.leftOut()));
    text.append(lines("Problem   ", status.problems()));
    Table switches =
        new Table("SWITCH", "DPID", "CONNECTED", "TAG", "FLOWS", "GROUPS", "EDGE PORTS");
    for (StatusAnswer.SwitchRow s : status.switches()) {
      switches.add(
          s.id(),
          s.dpid(),
          s.unreachable() ? "unreachable" : yesNo(s.connected()),
          orDash(s.tag()),
          orDash(s.flows()),
          orDash(s.groups()),
          join(s.edgePorts(), " "));
    }
    Table hosts = new Table("HOST", "SWITCH", "PORT", "ADDRESSES");
    status.hosts().forEach(h -> hosts.add(h.mac(), h.node(), h.port(), join(h.addresses(), " ")));
    String none = status.leftOut().switches().isEmpty() ? "connected" : "in the scope";
    text.append('\n')
        .append(status.switches().isEmpty() ? format("No switch is %s.", none) : switches);
    return text.append(status.hosts().isEmpty() ? "" : "\n" + hosts).toString();
  }

  private static String links(LinksAnswer answer) {
    Table table =
        new Table(
            "LINK",
            "SOURCE",
            "TARGET",
            "COST",
            "CAPACITY",
            "OFFERED",
            "DROPS/S",
            "DETOURED",
            "RESERVED",
            "PROTECTED",
            "STATE");
    for (LinksAnswer.LinkRow link : answer.links()) {
      TopologyAnswer.LinkDetails details = link.details();
      table.add(
          details.id(),
          details.source() + "/" + details.sourcePort(),
          details.target() + "/" + details.targetPort(),
          bothWays(details.cost().toString(), details.reverseCost().toString()),
          bothWays(rate(details.capacity()), rate(details.reverseCapacity())),
          loads(link, load -> percent(load.offeredUtilization())),
          loads(link, load -> load.drops().map(Object::toString).orElse("?")),
          loads(link, load -> percent(load.detouredShare())),
          bothWays(reserved(link.reserved()), reserved(link.reverseReserved())),
          yesNo(link.isProtected()),
          link.state() + prefixed(", ", link.avoided()) + prefixed(": ", link.cause()));
    }
    return table.toString();
  }

  /** One figure for each direction of a link. */
  private static String loads(
      LinksAnswer.LinkRow link, Function<LinksAnswer.MeasuredLoad, String> figure) {
    return link.load().map(figure).orElse("?") + " | " + link.reverseLoad().map(figure).orElse("?");
  }

  private static String reserved(LinksAnswer.Reserved held) {
    long rate = held.primary() + held.backup();
    return rate == 0 ? "-" : rate(rate);
  }

  private static String detours(DetoursAnswer answer) {
    if (answer.detours().isEmpty()) {
      return format("No detours (mode %s).", answer.mode());
    }
    Table table = new Table("LINK", "FROM", "DETOURED", "RATE", "SLICES", "VIA", "LAST DECISION");
    for (DetoursAnswer.DetourRow d : answer.detours()) {
      table.add(
          d.link(),
          d.node(),
          percent(d.share()),
          rate(d.rate()),
          d.detouredSlices() + "/" + d.slices(),
          join(d.via(), " "),
          d.reason());
    }
    return table.toString();
  }

  private static String routes(RoutesAnswer answer) {
    Table table = new Table("NODE", "DESTINATION", "PRIMARY", "BACKUP", "TYPE");
    for (RoutesAnswer.RouteRow r : answer.routes()) {
      table.add(r.node(), r.destination(), r.primary(), orDash(r.backup()), orDash(r.backupType()));
    }
    return table.toString();
  }

  private static String events(EventsAnswer answer) {
    Table table = new Table("TIME", "KIND", "EVENT");
    answer.events().forEach(event -> table.add(event.time(), event.kind(), event.message()));
    return table.toString();
  }

  @FormatMethod
  static String format(String line, Object... values) {
    return printable(String.format(Locale.ROOT, line, values)) + "\n";
  }

  /** A line for each value. */
  static String lines(String prefix, List<String> values) {
    return values.stream().map(value -> format("%s%s", prefix, value)).collect(joining());
  }

  /** One line for all values, or nothing if there are none. */
  static String listed(String prefix, List<String> values, String separator) {
    return values.isEmpty() ? "" : format("%s%s", prefix, join(values, separator));
  }

  /** The values, or a dash for none. */
  static String join(Collection<?> values, String separator) {
    return values.isEmpty() ? "-" : Joiner.on(separator).join(values);
  }

  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  static String percent(Optional<Double> fraction) {
    return fraction.map(known -> Math.round(100 * known) + "%").orElse("?");
  }

  static String orDash(Optional<?> value) {
    return value.map(Object::toString).orElse("-");
  }

  /** A value after its prefix, or nothing if it is empty. */
  static String prefixed(String prefix, Optional<?> value) {
    return value.map(known -> prefix + known).orElse("");
  }

  private static String yesNo(boolean value) {
    return value ? "yes" : "no";
  }

  private static String bothWays(String forward, String reverse) {
    return forward.equals(reverse) ? forward : forward + ", back " + reverse;
  }

  /** How one type of answer is put into words. */
  private static final class Printer<T extends Answer> {
    final Class<T> type;
    final Function<Answer, String> text;
    final Function<Answer, List<String>> warnings;

    Printer(Class<T> type, Function<T, String> text) {
      this(type, text, answer -> List.of());
    }

    Printer(Class<T> type, Function<T, String> text, Function<T, List<String>> warnings) {
      this.type = type;
      this.text = text.compose(type::cast);
      this.warnings = warnings.compose(type::cast);
    }
  }
}
