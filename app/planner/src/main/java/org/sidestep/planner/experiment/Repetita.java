package org.sidestep.planner.experiment;

import static java.util.stream.Collectors.toList;
import static org.sidestep.planner.experiment.ResultFiles.cell;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.text.Table;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Weights;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.read.DemandFiles;
import org.sidestep.planner.read.Topologies;
import org.sidestep.planner.solve.LpBound;
import org.sidestep.planner.study.Setup;

/** Peak utilisation on REPETITA's networks and demands, normally and in the worst link failure. */
final class Repetita implements Experiment {
  private static final ImmutableList<String> ROUTINGS =
      ImmutableList.of("sbr", "ecmp", "balanced", "bound");
  private static final String SUFFIX = ".demands";
  private static final Duration LP_LIMIT = Duration.ofSeconds(60);

  /** A network with more links gets the standard effort, and any other three times that. */
  private static final int LARGE = 200;

  @Override
  public String name() {
    return "repetita";
  }

  @Override
  public String description() {
    return "Shortest paths, ECMP, balanced and the LP bound.";
  }

  @Override
  public ImmutableSet<String> options() {
    return ImmutableSet.of("--out", "--seed", "--data");
  }

  @Override
  public ObjectNode run(Setup setup, Path out) throws IOException {
    ResultFiles files = new ResultFiles(name(), setup, out);
    List<Path> instances = instances(setup);
    String x = "Instance, in the order of summary.csv";
    Figure normal = new Figure("normal", "Peak utilisation", x, "Percent", ROUTINGS);
    Figure worst =
        new Figure("worst", "Peak utilisation in the worst failure", x, "Percent", ROUTINGS);
    List<ObjectNode> rows = new ArrayList<>();
    for (Path instance : instances) {
      int done = rows.size();
      Monitor monitor =
          part -> setup.progress().update((int) (100 * (done + part)), 100 * instances.size());
      ObjectNode row = measure(instance, setup, monitor);
      rows.add(row);
      for (String routing : ROUTINGS) {
        normal.add(routing, rows.size(), 100 * row.path(routing).asDouble(Double.NaN));
        worst.add(routing, rows.size(), 100 * row.path(routing + "Worst").asDouble(Double.NaN));
      }
    }
    return files.write(List.of(normal, worst), rows);
  }

  /** The demand files. A quick run takes the two smallest. */
  private static List<Path> instances(Setup setup) throws IOException {
    Path directory = setup.data().resolve("repetita").normalize();
    List<Path> found = List.of();
    if (Files.isDirectory(directory)) {
      try (Stream<Path> files = Files.walk(directory.toRealPath())) {
        found = files.filter(file -> file.toString().endsWith(SUFFIX)).sorted().collect(toList());
      }
    }
    if (found.isEmpty()) {
      throw new InvalidInputException(
          directory + " holds no " + SUFFIX + " files of REPETITA; --data names the place");
    }
    return setup.quick()
        ? found.stream()
            .sorted(Comparator.comparingLong(file -> file.toFile().length()))
            .limit(2)
            .collect(toList())
        : found;
  }

  private static ObjectNode measure(Path file, Setup setup, Monitor monitor) {
    String name = file.getFileName().toString().replace(SUFFIX, "");
    Network network =
        Topologies.read(
            file.resolveSibling(name.replaceFirst("\\.\\d+$", "") + ".graph"), warning -> {});
    Demands demands = DemandFiles.read(file, network, warning -> {});
    Problem problem =
        new Problem(network, Optional.of(demands), Protection.LINK, Weights.standard());
    double effort = setup.quick() ? 0.1 : network.linkCount() > LARGE ? 1 : 3;
    SearchSettings settings = SearchSettings.builder().seed(setup.seed()).effort(effort).build();
    Score sbr = new Score(problem, Sbr.tables(network));
    Ecmp ecmp = new Ecmp(network, demands);
    Score balanced = Balanced.solve(problem, settings, monitor).score();
    return JsonNodeFactory.instance
        .objectNode()
        .put("instance", name)
        .put("nodes", network.nodeCount())
        .put("links", network.linkCount())
        .put("effort", effort)
        .put("sbr", sbr.normalUtilization())
        .put("sbrWorst", sbr.worstUtilization())
        .put("sbrObjective", sbr.objective())
        .put("ecmp", ecmp.peak(Network.NONE))
        .put("ecmpWorst", ecmp.worstPeak())
        .put("balanced", balanced.normalUtilization())
        .put("balancedWorst", balanced.worstUtilization())
        .put("balancedObjective", balanced.objective())
        .put("bound", boxed(LpBound.peak(network, demands, new BitSet(), LP_LIMIT)))
        .put("boundWorst", boxed(worstBound(network, demands, balanced)));
  }

  /** No failure's bound is above a peak that some tables reach, so most need not be solved. */
  static OptionalDouble worstBound(Network network, Demands demands, Score reached) {
    List<Integer> links = IntStream.range(0, network.linkCount()).boxed().collect(toList());
    links.sort(Comparator.comparingDouble(link -> -reached.utilization(link)));
    double worst = 0;
    for (int link : links) {
      if (reached.utilization(link) > worst * (1 + 1e-5)) {
        BitSet down = new BitSet();
        down.set(link);
        OptionalDouble bound = LpBound.peak(network, demands, down, LP_LIMIT);
        if (bound.isEmpty()) {
          return bound;
        }
        worst = Math.max(worst, bound.getAsDouble());
      }
    }
    return OptionalDouble.of(worst);
  }

  private static @Nullable Double boxed(OptionalDouble value) {
    return value.isPresent() ? value.getAsDouble() : null;
  }

  @Override
  public String text(JsonNode result) {
    Table table =
        new Table("INSTANCE", "NODES", "LINKS", "SBR", "ECMP", "BALANCED", "LP BOUND", "GAP");
    for (JsonNode row : result.path("summary")) {
      List<Object> cells =
          new ArrayList<>(
              List.of(row.path("instance").asText(), row.path("nodes"), row.path("links")));
      for (String routing : ROUTINGS) {
        cells.add(
            cell(row, routing, "%.1f", 100) + " / " + cell(row, routing + "Worst", "%.1f", 100));
      }
      double bound = row.path("bound").asDouble();
      double gap = row.path("balanced").asDouble() / bound - 1;
      cells.add(bound > 0 ? String.format(Locale.ROOT, "%.1f%%", 100 * gap) : "-");
      table.add(cells.toArray());
    }
    return table
        + "\nEach cell is the peak utilisation in percent: normally / in the worst link failure.\n"
        + "The gap is how far balanced lies above the bound in the normal state.\n"
        + ResultFiles.whereabouts(result);
  }
}
