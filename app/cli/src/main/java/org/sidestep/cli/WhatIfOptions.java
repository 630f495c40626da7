package org.sidestep.cli;

import com.google.common.collect.Lists;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.CommandResult;
import org.sidestep.api.Questions;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.model.FailureNames;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.whatif.Question;
import picocli.CommandLine.Mixin;

/** What {@code whatif} is asked, wherever its network and traffic come from. */
final class WhatIfOptions {
  /** A bare number from here on was more likely meant as a percentage. */
  private static final double SUSPICIOUS = 10;

  @Mixin private final CommandOptions options = new CommandOptions(ApiCommand.named("whatif"));

  boolean replanned() {
    return options.given().flag("replanned");
  }

  /** All of the question but how to re-plan. Refuses what is wrong with it. */
  Question.Builder question(Terminal terminal, Network network) {
    FailureNames names = new FailureNames(network);
    Question.Builder question =
        Question.builder()
            .failures(
                Lists.transform(
                    options.given().all("fail"),
                    name -> Values.parse("--fail", name, names::failure).orElseThrow()));
    Values.parse("--sweep", given("sweep"), Protection::parse).ifPresent(question::sweep);
    Values.parse("--growth", given("growth"), text -> factor(terminal, text))
        .ifPresent(question::growth);
    Values.parse("--max-utilization", given("maxUtilization"), text -> share(terminal, text))
        .ifPresent(question::maxUtilization);
    // Building it refuses a bad question before any work is done.
    return question.build().toBuilder();
  }

  /** Puts the question to a controller, which judges it. */
  CommandResult ask(Terminal terminal, ControllerOption controller) throws InterruptedException {
    Values.parse("--growth", given("growth"), text -> factor(terminal, text));
    Values.parse("--max-utilization", given("maxUtilization"), text -> share(terminal, text));
    return options.run(terminal, controller);
  }

  private @Nullable String given(String name) {
    return options.given().optional(name).orElse(null);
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
