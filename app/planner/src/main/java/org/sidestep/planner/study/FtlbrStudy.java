package org.sidestep.planner.study;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.ftlbr.Policy;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.read.BundledTopologies;
import org.sidestep.planner.read.Topologies;

/**
 * The figures of the FTLBR paper. Its two carriers' maps are not to be had, so two of like size
 * from the Topology Zoo stand in; a quick run takes only the grid.
 */
final class FtlbrStudy implements Study {
  private static final ImmutableList<String> ZOO_MAPS = ImmutableList.of("Iij", "Geant2012");
  private static final String SIZE = "Switches (25: grid, 37: IIJ, 40: GEANT)";
  private static final String ADMITTED = "LSPs admitted";
  private static final int IMBALANCE_STEP = 25;

  /** k1 and k2. */
  private static final int[][] CANDIDATES = {{1, 1}, {2, 1}, {2, 2}, {4, 2}, {5, 3}, {8, 4}};

  @Override
  public String name() {
    return "ftlbr";
  }

  @Override
  public String description() {
    return "LSPs admitted by FTLBR, FTWSP and FTMIRA.";
  }

  @Override
  public ImmutableSet<String> ignores() {
    return ImmutableSet.of("--t1", "--t2");
  }

  @Override
  public ImmutableList<Figure> run(Setup setup) {
    List<Network> maps = Lists.newArrayList(BundledTopologies.read("grid5x5"));
    ZOO_MAPS.stream()
        .filter(name -> !setup.quick())
        .forEach(name -> maps.add(zoo(setup.data(), name)));
    Figures figures = new Figures();
    List<Runnable> trials = new ArrayList<>();
    for (Network map : maps) {
      for (int trial = 0; trial < (setup.quick() ? 1 : 10); trial++) {
        Saturation run =
            new Saturation(map, Scenarios.random(setup.seed(), map.nodeCount(), trial));
        boolean isGrid = map.equals(maps.get(0));
        boolean traced = isGrid && trial == 0;
        for (Policy policy : Policy.values()) {
          trials.add(() -> figures.compare(run, map.nodeCount(), policy, traced));
          if (isGrid && (!setup.quick() || policy == Policy.FTLBR)) {
            trials.add(() -> figures.sweep(run, policy));
          }
        }
      }
    }
    setup.runAll(trials);
    return ImmutableList.of(
        figures.admitted,
        figures.admittedBounded,
        figures.deviation,
        figures.deviationBounded,
        figures.imbalance,
        figures.candidates,
        figures.sharing);
  }

  private static Network zoo(Path data, String name) {
    Path file = data.resolve("zoo").resolve("gml").resolve(name + ".gml");
    if (!Files.exists(file)) {
      throw new InvalidInputException(
          file.normalize()
              + " is missing; give --data a directory with the Topology Zoo in zoo/gml/, or use --quick");
    }
    return Topologies.read(file, warning -> {});
  }

  private static final class Figures {
    private final List<String> policies = Lists.transform(List.of(Policy.values()), Policy::name);
    private final Figure admitted =
        new Figure("admitted", "Bandwidth alone", SIZE, ADMITTED, policies);
    private final Figure admittedBounded =
        new Figure("admitted-delay", "Bandwidth and a delay bound", SIZE, ADMITTED, policies);
    private final Figure deviation =
        new Figure(
            "load-deviation",
            "Final link loads, bandwidth alone",
            SIZE,
            "Standard deviation (% of capacity)",
            policies);
    private final Figure deviationBounded =
        new Figure(
            "load-deviation-delay",
            "Final link loads, with a delay bound",
            SIZE,
            "Standard deviation (% of capacity)",
            policies);
    private final Figure imbalance =
        new Figure(
            "imbalance",
            "One run on the grid, with a delay bound",
            ADMITTED,
            "log10 B(G)",
            policies);
    private final Figure candidates =
        new Figure(
            "candidates", "The grid, with a delay bound", "Candidate pairs k", ADMITTED, policies);
    private final Figure sharing =
        new Figure(
            "sharing",
            "FTLBR with and without shared backups",
            SIZE,
            ADMITTED,
            List.of("Shared", "Not shared", "Shared, delay bound", "Not shared, delay bound"));

    void compare(Saturation run, int size, Policy policy, boolean traced) {
      for (boolean bounded : List.of(false, true)) {
        Saturation.Result result = run.run(AdmissionSettings.builder().policy(policy), bounded);
        (bounded ? admittedBounded : admitted).add(policy.name(), size, result.admitted());
        (bounded ? deviationBounded : deviation).add(policy.name(), size, result.loadDeviation);
        for (int count = IMBALANCE_STEP;
            traced && bounded && count <= result.admitted();
            count += IMBALANCE_STEP) {
          imbalance.add(policy.name(), count, Math.log10(result.imbalances.get(count - 1)));
        }
        if (policy == Policy.FTLBR) {
          String kind = bounded ? ", delay bound" : "";
          sharing.add("Shared" + kind, size, result.admitted());
          sharing.add(
              "Not shared" + kind,
              size,
              run.run(AdmissionSettings.builder().sharing(false), bounded).admitted());
        }
      }
    }

    void sweep(Saturation run, Policy policy) {
      for (int[] k : CANDIDATES) {
        candidates.add(
            policy.name(),
            k[0] * k[1],
            run.run(AdmissionSettings.builder().policy(policy).primaries(k[0]).backups(k[1]), true)
                .admitted());
      }
    }
  }
}
