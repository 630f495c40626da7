package org.sidestep.cli;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.text.Table;
import org.sidestep.cli.bench.BenchResults;
import org.sidestep.cli.bench.Benchmark;
import org.sidestep.cli.bench.BenchmarkReport;
import org.sidestep.engine.model.InvalidInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs benchmarks and sets each figure beside its target. */
@Command(
    name = "bench",
    description = "Measure Sidestep against its targets.",
    footerHeading = "Benchmarks:%n",
    footer = {
      "  tables       Time for all tables, against JGraphT's all-pairs shortest paths.",
      "  scale        Time for up to 7,500 nodes, against n^2 log n.",
      "  rules        Flows and groups per destination in a transit switch.",
      "  whatif       Time for all link failures of rf1239, against JGraphT for each.",
      "  admission    FTLBR decisions a second, with 10,000 and 100,000 LSPs held.",
      "  capacity     Heap and times of a controller of 1,000 switches and 10,000 LSPs.",
      "  simulator    Speed of the packet simulator, against ns-2.",
      "  loss         Packets lost per cut in Mininet, against a hand-written group.",
      "  hosts        The same with 500 hosts, and 20,000 pairs of them sending.",
      "  detours      Gain and reaction time of congestion detours in Mininet.",
      "  lsps         Loss per cut with 1,000 LSPs, and partial rerouting, in Mininet.",
      "  convergence  Time from a cut to full protection, in Mininet, to 140 switches."
    })
final class BenchCommand implements Callable<Integer> {
  private final Terminal terminal;
  @Mixin private final JsonOption json = new JsonOption();

  @Parameters(paramLabel = "NAME", description = "The benchmarks to run (default: all).")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--topology",
      paramLabel = "FILE",
      description =
          "The network for 'tables' (default: Kdl from ../shared/data, else a generated one of its size).")
  private @Nullable Path topology;

  BenchCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** A benchmark that cannot run costs none of the others' results. */
  @Override
  public Integer call() throws IOException, InterruptedException {
    BenchResults results = new BenchResults();
    Table table = new Table("BENCHMARK", "MEASURE", "FIGURE", "TARGET", "RESULT");
    int status = Exit.DONE;
    for (Benchmark benchmark : chosen()) {
      terminal.note("running " + benchmark.name());
      try {
        BenchmarkReport report =
            benchmark.run(line -> terminal.note(benchmark.name() + ": " + line));
        results.add(benchmark.name(), report);
        report.addRows(benchmark.name(), table);
        status = Math.max(status, Exit.of(report.met()));
      } catch (InvalidInputException e) {
        terminal.note(benchmark.name() + ": " + e.getMessage());
        results.addError(benchmark.name(), String.valueOf(e.getMessage()));
        table.add(benchmark.name(), "", "", "", "not run");
        status = Exit.BAD_INPUT;
      }
    }
    json.print(terminal, results, table::toString);
    return status;
  }

  private List<Benchmark> chosen() {
    List<Benchmark> all = Benchmark.all(Optional.ofNullable(topology));
    List<Benchmark> chosen =
        names.stream()
            .distinct()
            .map(name -> Choices.find("benchmark", name, all, Benchmark::name))
            .collect(toImmutableList());
    if (topology != null) {
      if (!names.isEmpty() && !names.contains("tables")) {
        throw new InvalidInputException("--topology is only for the tables benchmark");
      }
      terminal.readTopology(topology);
    }
    return chosen.isEmpty() ? all : chosen;
  }
}
