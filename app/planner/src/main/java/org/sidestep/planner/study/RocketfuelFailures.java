package org.sidestep.planner.study;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.read.Topologies;

/** Figures 10 to 14 of the failure-state paper, on five of Rocketfuel's maps. */
final class RocketfuelFailures implements Study {
  /** Each provider's AS number, which names its directory. */
  static final ImmutableMap<String, Integer> MAPS =
      ImmutableMap.of(
          "Telstra", 1221, "Ebone", 1755, "Tiscali", 3257, "Exodus", 3967, "Abovenet", 6461);

  @Override
  public String name() {
    return "failure-rocketfuel";
  }

  @Override
  public String description() {
    return "The same on five of Rocketfuel's maps.";
  }

  @Override
  public ImmutableList<Figure> run(Setup setup) {
    ImmutableList.Builder<Figure> figures = ImmutableList.builder();
    List<Runnable> trials = new ArrayList<>();
    for (Map.Entry<String, Integer> map : MAPS.entrySet()) {
      RoutingTables tables = Sbr.tables(network(setup.data(), map.getValue()));
      Figure figure = Cut.throughputFigure(map.getKey().toLowerCase(Locale.ROOT), map.getKey());
      figures.add(figure);
      for (int trial = 0; trial < (setup.quick() ? 4 : 96); trial++) {
        for (int flows : Scenarios.steps(50, 150, setup.quick() ? 50 : 10)) {
          Random random = Scenarios.random(setup.seed(), map.getValue(), trial, flows);
          trials.add(
              () -> {
                Cut cut = new Cut(tables, setup.thresholds(), flows, random);
                cut.addKept(figure, cut::affected);
              });
        }
      }
    }
    setup.runAll(trials);
    return figures.build();
  }

  /** A map's largest component, where a link of weight w carries 5/w Mb/s. */
  static Network network(Path data, int provider) {
    Path directory = data.resolve("rocketfuel").resolve(Integer.toString(provider));
    for (String file : List.of("weights.intra", "latencies.intra")) {
      if (!Files.exists(directory.resolve(file))) {
        throw new InvalidInputException(
            directory.resolve(file).normalize()
                + " is missing; give --data a directory with Rocketfuel's maps in rocketfuel/AS/");
      }
    }
    Network map = Topologies.read(directory.resolve("weights.intra"), warning -> {});
    return Scenarios.withLinks(
        largestComponent(map),
        link ->
            link.toBuilder().forward(sized(link.forward())).reverse(sized(link.reverse())).build());
  }

  private static Direction sized(Direction direction) {
    return Direction.of(
        direction.cost(), Optional.of(Bandwidth.ofBitsPerSecond(5e6 / direction.cost())));
  }

  private static Network largestComponent(Network map) {
    Components components = Components.of(map);
    int nodes = map.nodeCount();
    int root =
        IntStream.range(0, nodes)
            .boxed()
            .max(
                Comparator.comparingLong(
                    node ->
                        IntStream.range(0, nodes)
                            .filter(other -> components.connected(node, other))
                            .count()))
            .orElseThrow();
    IntPredicate kept = node -> components.connected(root, node);
    Network.Builder part = Network.builder();
    IntStream.range(0, nodes).filter(kept).forEach(node -> part.add(map.nodes().get(node)));
    map.links().stream().filter(link -> kept.test(map.nodeIndex(link.source()))).forEach(part::add);
    return part.build();
  }
}
