package org.sidestep.cli;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Questions;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.model.FailureNames;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.whatif.Question;
import picocli.CommandLine.Option;

/** What {@code whatif} is asked, wherever its network and traffic come from. */
final class WhatIfOptions {
  /** A bare number from here on was more likely meant as a percentage. */
  private static final double SUSPICIOUS = 10;

  @Option(
      names = "--fail",
      paramLabel = "WHAT",
      description =
          "Examine this failure instead of all: a link, node:NAME, srlg:NAME, or several at once"
              + " joined by '+'. Repeat it to compare failures.")
  private List<String> failures = new ArrayList<>();

  @Option(
      names = "--sweep",
      paramLabel = "SET",
      description = "The failures to go through: link, node or srlg (default: as --protect).")
  private @Nullable String sweep;

  @Option(
      names = "--growth",
      paramLabel = "AMOUNT",
      description = "Grow the demands by a share, such as 20%%, or by a factor, such as 1.2.")
  private @Nullable String growth;

  @Option(
      names = "--max-utilization",
      paramLabel = "SHARE",
      description = "Exit 1 if a link is fuller than this in any state, such as 80%% or 0.8.")
  private @Nullable String limit;

  @Option(
      names = "--replanned",
      description = "Look after the controller has re-planned, not while the switches cope alone.")
  private boolean replanned;

  boolean replanned() {
    return replanned;
  }

  /** All of the question but how to re-plan. Refuses what is wrong with it. */
  Question.Builder question(Terminal terminal, Network network) {
    FailureNames names = new FailureNames(network);
    Question.Builder question =
        Question.builder()
            .failures(
                Lists.transform(
                    failures, name -> Values.parse("--fail", name, names::failure).orElseThrow()));
    Values.parse("--sweep", sweep, Protection::parse).ifPresent(question::sweep);
    Values.parse("--growth", growth, text -> factor(terminal, text)).ifPresent(question::growth);
    Values.parse("--max-utilization", limit, text -> share(terminal, text))
        .ifPresent(question::maxUtilization);
    // Building it refuses a bad question before any work is done.
    return question.build().toBuilder();
  }

  /** The same for a controller, which judges it. */
  QueryString query(Terminal terminal) {
    QueryString query =
        new QueryString().add("sweep", sweep).add("growth", growth).add("maxUtilization", limit);
    failures.forEach(name -> query.add("fail", name));
    Values.parse("--growth", growth, text -> factor(terminal, text));
    Values.parse("--max-utilization", limit, text -> share(terminal, text));
    return query.add("replanned", replanned);
  }

  private static double factor(Terminal terminal, String text) {
    return doubted(terminal, text, Questions.growth(text));
  }

  private static double share(Terminal terminal, String text) {
    return doubted(terminal, text, DetourSettings.parseThreshold(text));
  }

  private static double doubted(Terminal terminal, String text, double value) {
    if (value >= SUSPICIOUS && !text.strip().endsWith("%")) {
      terminal.warn(text + " is taken as a factor; write " + text + "% for a percentage");
    }
    return value;
  }
}
