package org.sidestep.planner.experiment;

import static java.lang.Double.NaN;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toList;
import static org.sidestep.planner.experiment.ResultFiles.cell;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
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
  public Result run(Setup setup, Path out) throws IOException {
    ResultFiles files = new ResultFiles(name(), setup, out);
    List<Path> instances = instances(setup);
    String x = "Instance, in the order of summary.csv";
    Figure normal = new Figure("normal", "Peak utilisation", x, "Percent", ROUTINGS);
    Figure worst =
        new Figure("worst", "Peak utilisation in the worst failure", x, "Percent", ROUTINGS);
    List<InstanceRow> rows = new ArrayList<>();
    for (Path instance : instances) {
      int done = rows.size();
      Monitor monitor =
          part -> setup.progress().update((int) (100 * (done + part)), 100 * instances.size());
      InstanceRow row = new InstanceRow(instance, setup, monitor);
      rows.add(row);
      for (int i = 0; i < ROUTINGS.size(); i++) {
        normal.add(ROUTINGS.get(i), rows.size(), 100 * requireNonNullElse(row.peaks().get(i), NaN));
        worst.add(
            ROUTINGS.get(i), rows.size(), 100 * requireNonNullElse(row.worstPeaks().get(i), NaN));
      }
    }
    return files.write(List.of(normal, worst), rows, text(rows));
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

  private static String text(List<InstanceRow> rows) {
    Table table =
        new Table("INSTANCE", "NODES", "LINKS", "SBR", "ECMP", "BALANCED", "LP BOUND", "GAP");
    for (InstanceRow row : rows) {
      List<Object> cells = new ArrayList<>(List.of(row.instance, row.nodes, row.links));
      for (int i = 0; i < ROUTINGS.size(); i++) {
        cells.add(
            cell(row.peaks().get(i), "%.1f", 100)
                + " / "
                + cell(row.worstPeaks().get(i), "%.1f", 100));
      }
      double bound = requireNonNullElse(row.bound, 0.0);
      cells.add(bound > 0 ? cell(row.balanced / bound - 1, "%.1f%%", 100) : "-");
      table.add(cells.toArray());
    }
    return table
        + "\nEach cell is the peak utilisation in percent: normally / in the worst link failure.\n"
        + "The gap is how far balanced lies above the bound in the normal state.\n";
  }

  /** Peak utilisations on one instance. A bound is null if the LP found none in its time. */
  @JsonAutoDetect(fieldVisibility = Visibility.ANY)
  static final class InstanceRow {
    final String instance;
    final int nodes;
    final int links;
    final double effort;
    final double sbr;
    final double sbrWorst;
    final double sbrObjective;
    final double ecmp;
    final double ecmpWorst;
    final double balanced;
    final double balancedWorst;
    final double balancedObjective;
    final @Nullable Double bound;
    final @Nullable Double boundWorst;

    /** Measures the instance of a demand file. */
    InstanceRow(Path file, Setup setup, Monitor monitor) {
      instance = file.getFileName().toString().replace(SUFFIX, "");
      Path graph = file.resolveSibling(instance.replaceFirst("\\.\\d+$", "") + ".graph");
      Network network = Topologies.read(graph, warning -> {});
      Demands demands = DemandFiles.read(file, network, warning -> {});
      Problem problem =
          new Problem(network, Optional.of(demands), Protection.LINK, Weights.standard());
      nodes = network.nodeCount();
      links = network.linkCount();
      effort = setup.quick() ? 0.1 : links > LARGE ? 1 : 3;
      Score shortest = new Score(problem, Sbr.tables(network));
      sbr = shortest.normalUtilization();
      sbrWorst = shortest.worstUtilization();
      sbrObjective = shortest.objective();
      Ecmp split = new Ecmp(network, demands);
      ecmp = split.peak(Network.NONE);
      ecmpWorst = split.worstPeak();
      SearchSettings settings = SearchSettings.builder().seed(setup.seed()).effort(effort).build();
      Score searched = Balanced.solve(problem, settings, monitor).score();
      balanced = searched.normalUtilization();
      balancedWorst = searched.worstUtilization();
      balancedObjective = searched.objective();
      bound = boxed(LpBound.peak(network, demands, new BitSet(), LP_LIMIT));
      boundWorst = boxed(worstBound(network, demands, searched));
    }

    /** In the order of {@link #ROUTINGS}. */
    List<@Nullable Double> peaks() {
      return Arrays.asList(sbr, ecmp, balanced, bound);
    }

    List<@Nullable Double> worstPeaks() {
      return Arrays.asList(sbrWorst, ecmpWorst, balancedWorst, boundWorst);
    }
  }
}
