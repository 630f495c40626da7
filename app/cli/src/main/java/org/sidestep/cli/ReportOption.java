package org.sidestep.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Questions;
import org.sidestep.api.web.WhatIfReport;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Solution;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.whatif.Question;
import org.sidestep.engine.whatif.WhatIf;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code whatif --report}: writes the answer as a web page, beside the other schemes' answers. */
final class ReportOption {
  private static final String NAME = "--report";
  private static final String BALANCED = "balanced";

  /** For a search that is only there to be compared. */
  private static final Duration SEARCH_TIME = Duration.ofSeconds(30);

  private final Terminal terminal;

  @Option(
      names = NAME,
      paramLabel = "FILE",
      description = "Also write a web page: the map, the worst failures and the schemes compared.")
  private @Nullable Path file;

  private Optional<OutputFile> output = Optional.empty();
  private String title = "";

  ReportOption(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Refuses a file that cannot be written, or that the command reads. Call it before the work. */
  void check(Path topology, CommandSpec command) throws IOException {
    if (file != null) {
      List<Path> inputs = new ArrayList<>(List.of(topology));
      command.options().stream()
          .filter(option -> !option.longestName().equals(NAME))
          .map(option -> option.<Object>getValue())
          .filter(Path.class::isInstance)
          .forEach(path -> inputs.add((Path) path));
      output = Optional.of(new OutputFile(NAME, file, inputs));
      title = String.valueOf(topology.getFileName());
    }
  }

  /**
   * Does nothing unless a report is asked for.
   *
   * @param scheme the name of what made the tables
   * @param problem what the balanced scheme is to solve
   * @param ask puts a question about any tables and the answer's traffic
   */
  void write(
      Fabric fabric,
      String scheme,
      RoutingTables tables,
      WhatIf answer,
      Supplier<Problem> problem,
      BiFunction<RoutingTables, Question, WhatIf> ask)
      throws IOException {
    if (output.isEmpty()) {
      return;
    }
    WhatIfReport report =
        new WhatIfReport(
            title, terminal.warnings(), fabric, answer, asked -> ask.apply(tables, asked));
    report.compare(scheme, answer, Optional.empty());
    if (!scheme.equals("sbr")) {
      RoutingTables shortest = Protector.protect(Sbr.tables(fabric.network()), tables.protection());
      report.compare(
          "sbr", ask.apply(shortest, same(answer, fabric, Optional.empty())), Optional.empty());
    }
    if (!scheme.equals(BALANCED)) {
      try (ProgressBar bar = terminal.progress(BALANCED)) {
        Problem posed = problem.get();
        Solution found =
            Balanced.solve(
                posed,
                SearchSettings.builder().timeLimit(SEARCH_TIME).build(),
                done -> bar.update((int) (100 * done), 100));
        Optional<SavedPlan> plan = Optional.of(SavedPlan.of(fabric, found.tables(), BALANCED));
        List<String> notes = new ArrayList<>(posed.assumptions());
        if (!found.complete()) {
          notes.add("this is the best that was found in " + SEARCH_TIME.toSeconds() + " s");
        }
        report.compare(
            BALANCED,
            ask.apply(found.tables(), same(answer, fabric, plan)),
            notes.stream().reduce((some, more) -> some + "; " + more));
      } catch (InvalidInputException e) {
        report.omit(BALANCED, Failures.describe(e));
      }
    }
    output.get().write(report.html());
  }

  /** The answer's question, for other tables. They are shortest paths if there is no plan. */
  private static Question same(WhatIf answer, Fabric fabric, Optional<SavedPlan> plan) {
    Question.Builder same =
        WhatIfReport.alike(answer.question()).failures(answer.question().failures());
    answer.swept().ifPresent(same::sweep);
    if (answer.question().replanning().isPresent()) {
      same.replanning(Questions.replanning(fabric, plan));
    }
    return same.build();
  }
}
