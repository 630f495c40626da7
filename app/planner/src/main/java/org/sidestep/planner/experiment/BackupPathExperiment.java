package org.sidestep.planner.experiment;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableList;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.sidestep.api.text.Table;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.generate.GrowthModel;
import org.sidestep.planner.generate.Variations;
import org.sidestep.planner.study.Setup;

/** Section 3 of the SBR load-balancing paper: how close SBR's backup paths are to the best. */
final class BackupPathExperiment implements Experiment {
  private static final ImmutableList<Integer> SIZES =
      ImmutableList.of(10, 20, 50, 100, 200, 300, 400);
  private static final ImmutableList<Double> DENSITIES = ImmutableList.of(1.2, 1.4, 1.6, 1.8, 2.0);
  private static final int MIN_COST = 10;
  private static final int MAX_COST = 100;

  @Override
  public String name() {
    return "backup-paths";
  }

  @Override
  public String description() {
    return "How often SBR's backup is the best path, and its hops.";
  }

  @Override
  public Result run(Setup setup, Path out) {
    boolean quick = setup.quick();
    List<Integer> sizes = quick ? SIZES.subList(0, 3) : SIZES;
    int steps = sizes.size() + DENSITIES.size();
    int done = 0;
    int repetitions = quick ? 3 : 10;
    int sparseNodes = quick ? 50 : 100;
    Means result = new Means(name(), repetitions);
    for (int nodes : sizes) {
      setup.progress().update(done++, steps);
      addRows(result.bySize, nodes, 2, repetitions);
    }
    for (double density : DENSITIES) {
      setup.progress().update(done++, steps);
      addRows(result.byDensity, sparseNodes, density, repetitions);
    }
    return result;
  }

  private static void addRows(List<QualityRow> rows, int nodes, double density, int repetitions) {
    for (GrowthModel model : GrowthModel.values()) {
      for (boolean randomCosts : List.of(false, true)) {
        List<BackupQuality> runs =
            IntStream.range(0, repetitions)
                .parallel()
                .mapToObj(run -> network(model, nodes, density, randomCosts, run))
                .map(network -> BackupQuality.of(Sbr.tables(network)))
                .collect(toImmutableList());
        rows.add(new QualityRow(model, randomCosts, nodes, density, runs));
      }
    }
  }

  /** A run's graph is the same for both kinds of cost, and a sparser one is part of a denser. */
  private static Network network(
      GrowthModel model, int nodes, double density, boolean randomCosts, int run) {
    // Random's first values are alike for neighbouring seeds, so the seed is scrambled.
    Random random = new Random(new SplittableRandom(1000L * nodes + run).nextLong());
    Network unit = model.grow(nodes, random);
    Network weighted = Variations.withRandomCosts(unit, MIN_COST, MAX_COST, random);
    return Variations.thinned(
        randomCosts ? weighted : unit, (int) Math.round(density * nodes), random);
  }

  private static double mean(List<BackupQuality> runs, ToDoubleFunction<BackupQuality> figure) {
    return Math.round(runs.stream().mapToDouble(figure).average().orElseThrow() * 1e6) / 1e6;
  }

  private static Table table(List<QualityRow> rows) {
    Table table = new Table("MODEL", "COSTS", "NODES", "LINKS/NODE", "BEST", "BACKUP HOPS");
    for (QualityRow row : rows) {
      double wanted = row.wantedLinksPerNode;
      table.add(
          row.model,
          row.costs,
          row.nodes,
          String.format(Locale.ROOT, "%.2f", row.linksPerNode)
              + (row.linksPerNode > wanted + 0.005 ? " (aim " + wanted + ")" : ""),
          String.format(Locale.ROOT, "%.2f%%", 100 * row.bestRatio),
          String.format(Locale.ROOT, "%.3f", row.backupHops));
    }
    return table;
  }

  @JsonAutoDetect(fieldVisibility = Visibility.ANY)
  static final class Means implements Result {
    final String experiment;
    final int repetitions;
    final List<QualityRow> bySize = new ArrayList<>();
    final List<QualityRow> byDensity = new ArrayList<>();

    Means(String experiment, int repetitions) {
      this.experiment = experiment;
      this.repetitions = repetitions;
    }

    @Override
    public String text() {
      return ("Means of " + repetitions + " graphs.\n\n")
          + "By size. The paper: over 99% best, under 1.2 backup hops.\n"
          + table(bySize)
          + "\nBy density. The paper: over 97% best, and more hops as links get fewer.\n"
          + table(byDensity);
    }
  }

  @JsonAutoDetect(fieldVisibility = Visibility.ANY)
  static final class QualityRow {
    final String model;
    final String costs;
    final int nodes;
    final double wantedLinksPerNode;
    final double linksPerNode;
    final double bestRatio;
    final double backupHops;

    QualityRow(
        GrowthModel model, boolean random, int nodes, double density, List<BackupQuality> runs) {
      this.model = Ascii.toLowerCase(model.name()).replace('_', '-');
      this.nodes = nodes;
      costs = random ? "random" : "unit";
      wantedLinksPerNode = density;
      linksPerNode = mean(runs, BackupQuality::linksPerNode);
      bestRatio = mean(runs, BackupQuality::bestRatio);
      backupHops = mean(runs, BackupQuality::meanHops);
    }
  }
}
