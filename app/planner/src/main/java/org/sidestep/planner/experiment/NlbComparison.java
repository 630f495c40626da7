package org.sidestep.planner.experiment;

import static org.sidestep.planner.experiment.ResultFiles.cell;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.text.Table;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.balance.Weights;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.chart.Figure;
import org.sidestep.planner.read.BundledTopologies;
import org.sidestep.planner.solve.Nlb;
import org.sidestep.planner.study.Setup;

/** Section IV of the NLB paper, with SBR and {@code balanced} added. */
final class NlbComparison implements Experiment {
  private static final ImmutableList<String> NETWORKS = ImmutableList.of("cost239", "nsfnet");
  private static final ImmutableList<String> ROUTINGS =
      ImmutableList.of("OSPF", "NLB", "SBR", "balanced");
  private static final ImmutableList<String> PROTECTIONS =
      ImmutableList.of("ECMP", "LFA", "LFA-SA", "NLB", "SBR", "balanced");
  private static final Bandwidth DEMAND = Bandwidth.ofBitsPerSecond(1e7);

  @Override
  public String name() {
    return "nlb";
  }

  @Override
  public String description() {
    return "Survivability, hops and loads of NLB and its rivals.";
  }

  @Override
  public ImmutableSet<String> options() {
    return ImmutableSet.of("--out", "--seed");
  }

  @Override
  public Result run(Setup setup, Path out) throws IOException {
    ResultFiles files = new ResultFiles(name(), setup, out);
    List<Figure> figures = new ArrayList<>();
    List<SchemeRow> rows = new ArrayList<>();
    for (int i = 0; i < NETWORKS.size(); i++) {
      Comparison comparison = new Comparison(NETWORKS.get(i), setup, rows);
      comparison.run(2 * i);
      figures.addAll(comparison.figures());
    }
    return files.write(figures, rows, text(rows));
  }

  private static String text(List<SchemeRow> rows) {
    Table table =
        new Table(
            "NETWORK",
            "SCHEME",
            "SURVIVING",
            "HOPS",
            "IN FAILURES",
            "PEAK",
            "WORST",
            "OBJECTIVE",
            "MARKS");
    for (SchemeRow row : rows) {
      table.add(
          row.network,
          row.scheme,
          cell(row.survivability, "%.1f%%", 100),
          cell(row.hops, "%.3f", 1),
          cell(row.failureHops, "%.3f", 1),
          cell(row.load, "%.0f", 1e-6),
          cell(row.worstLoad, "%.0f", 1e-6),
          cell(row.weightedLoad, "%.0f", 1e-6),
          cell(row.marks, "%.0f", 1));
    }
    return table
        + ("\nLoads are in Mb/s, with " + DEMAND + " for each ordered pair.")
        + " OSPF finds all its paths anew after a failure.\n";
  }

  /** One scheme on one network. A measure that does not apply to the scheme is null. */
  @JsonAutoDetect(fieldVisibility = Visibility.ANY)
  static final class SchemeRow {
    final String network;
    final String scheme;
    @Nullable Double survivability;
    @Nullable Double hops;
    @Nullable Double failureHops;
    @Nullable Double load;
    @Nullable Double worstLoad;
    @Nullable Double weightedLoad;
    @Nullable Long marks;

    SchemeRow(String network, String scheme) {
      this.network = network;
      this.scheme = scheme;
    }
  }

  /** All schemes on one network. */
  private static final class Comparison {
    private final String name;
    private final Setup setup;
    private final List<SchemeRow> rows;
    private final Network network;
    private final Problem problem;
    private final Figure survival;
    private final Figure hops;
    private final Figure loads;
    private final Figure peaks;

    Comparison(String name, Setup setup, List<SchemeRow> rows) {
      this.name = name;
      this.setup = setup;
      this.rows = rows;
      network = BundledTopologies.read(name);
      problem =
          new Problem(
              network,
              Optional.of(Demands.uniform(network, DEMAND)),
              Protection.LINK,
              Weights.standard());
      survival =
          figure("survivability", "routes that survive", "Failed link", "Share (%)", PROTECTIONS);
      hops = figure("hops", "path length", "Failed link (0 is none)", "Mean hops", ROUTINGS);
      loads =
          figure("loads", "normal loads", "Direction of a link, busiest first", "Mb/s", ROUTINGS);
      peaks = figure("peaks", "the busiest link", "Failed link (0 is none)", "Mb/s", ROUTINGS);
    }

    private Figure figure(String suffix, String title, String x, String y, List<String> series) {
      return new Figure(
          name + "-" + suffix, name.toUpperCase(Locale.ROOT) + ": " + title, x, y, series);
    }

    List<Figure> figures() {
      return List.of(survival, hops, loads, peaks);
    }

    /** Takes how many of the experiment's searches are done. */
    void run(int searches) {
      Random random = new Random(setup.seed());
      int draws = setup.quick() ? 3 : 20;
      alternates("ECMP", 1, draw -> Alternates.equalCost(network));
      alternates("LFA", draws, draw -> Alternates.loopFree(network, random, 0));
      alternates(
          "LFA-SA", 1, draw -> Alternates.loopFree(network, random, setup.quick() ? 500 : 100_000));
      measure("OSPF", this::reconverged);
      SearchSettings settings =
          SearchSettings.builder().seed(setup.seed()).effort(setup.quick() ? 0.05 : 1).build();
      tables("NLB", Nlb.solve(problem, settings, monitor(searches)).tables());
      tables("SBR", Sbr.tables(network));
      tables("balanced", Balanced.solve(problem, settings, monitor(searches + 1)).tables());
    }

    private Monitor monitor(int done) {
      return part -> setup.progress().update((int) (100 * (done + part)), 200 * NETWORKS.size());
    }

    private SchemeRow row(String scheme) {
      SchemeRow row = new SchemeRow(name, scheme);
      rows.add(row);
      return row;
    }

    private void alternates(String scheme, int draws, IntFunction<Alternates> draw) {
      double sum = 0;
      for (int i = 0; i < draws; i++) {
        Alternates routes = draw.apply(i);
        sum += routes.survivability();
        for (int link = 0; link < network.linkCount(); link++) {
          survival.addShare(scheme, link + 1, link + 1, routes.saved[link], routes.affected[link]);
        }
      }
      row(scheme).survivability = sum / draws;
    }

    private void tables(String scheme, RoutingTables tables) {
      long affected = 0;
      long lost = 0;
      State normal = follow(tables, Failure.none());
      for (int link = 0; link < network.linkCount(); link++) {
        long routes = normal.routes[2 * link] + normal.routes[2 * link + 1];
        long dropped = follow(tables, Failure.link(network, link)).lost;
        survival.addShare(scheme, link + 1, link + 1, routes - dropped, routes);
        affected += routes;
        lost += dropped;
      }
      SchemeRow row =
          measure(
              scheme,
              link -> link == Network.NONE ? normal : follow(tables, Failure.link(network, link)));
      row.survivability = 1 - (double) lost / affected;
      row.marks = Score.marks(tables);
    }

    /** Takes the state with a link down, or with none. */
    private SchemeRow measure(String scheme, IntFunction<State> without) {
      State normal = without.apply(Network.NONE);
      long[] sorted = Arrays.stream(normal.routes).sorted().toArray();
      for (int rank = 1; rank <= sorted.length; rank++) {
        loads.add(scheme, rank, sorted[sorted.length - rank] * DEMAND.bitsPerSecond() / 1e6);
      }
      hops.add(scheme, 0, normal.hops());
      peaks.add(scheme, 0, normal.peak() / 1e6);
      double weighted = problem.weight(problem.normalState()) * normal.peak();
      double worst = 0;
      double length = 0;
      for (int link = 0; link < network.linkCount(); link++) {
        State state = without.apply(link);
        hops.add(scheme, link + 1, state.hops());
        peaks.add(scheme, link + 1, state.peak() / 1e6);
        weighted += problem.weight(link) * state.peak();
        worst = Math.max(worst, state.peak());
        length += state.hops() / network.linkCount();
      }
      SchemeRow row = row(scheme);
      row.hops = normal.hops();
      row.failureHops = length;
      row.load = normal.peak();
      row.worstLoad = worst;
      row.weightedLoad = weighted;
      return row;
    }

    private State reconverged(int down) {
      Failure failure = down == Network.NONE ? Failure.none() : Failure.link(network, down);
      return follow(Sbr.tables(failure.whatIsLeft(network)), Failure.none());
    }

    private static State follow(RoutingTables tables, Failure failure) {
      State state = new State(tables.network());
      int nodes = tables.network().nodeCount();
      for (int from = 0; from < nodes; from++) {
        for (int to = 0; to < nodes; to++) {
          state.lost += tables.follow(from, to, failure, arc -> state.routes[arc]++) ? 0 : 1;
        }
      }
      return state;
    }
  }

  /** Where the routes of all ordered pairs run. */
  private static final class State {
    /** By arc. */
    final long[] routes;

    final int pairs;
    long lost;

    State(Network network) {
      routes = new long[2 * network.linkCount()];
      pairs = network.nodeCount() * (network.nodeCount() - 1);
    }

    double hops() {
      return (double) Arrays.stream(routes).sum() / pairs;
    }

    double peak() {
      return Arrays.stream(routes).max().orElse(0) * DEMAND.bitsPerSecond();
    }
  }
}
