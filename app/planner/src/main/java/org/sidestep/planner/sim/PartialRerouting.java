package org.sidestep.planner.sim;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.primitives.Ints;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sidestep.engine.depr.Depr;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.depr.Partial;
import org.sidestep.engine.depr.ReroutableLsp;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/**
 * Each flow is an LSP on its shortest path, which the engine's DEPR reroutes on what the links and
 * the flows were offered in the last monitoring interval. A packet keeps the path that it set out
 * on.
 */
final class PartialRerouting implements Forwarding {
  private final Simulation run;
  private final Network network;
  private final DeprSettings settings;
  private final Depr depr = new Depr();
  private final List<Flow> flows = new ArrayList<>();

  /** Every path that a flow has taken. A packet's label is a position here. */
  private final List<int[]> paths = new ArrayList<>();

  private final double[] offered;
  private Duration now = Duration.ZERO;

  PartialRerouting(Simulation run, RoutingTables tables, DeprSettings settings) {
    this.run = run;
    this.settings = settings;
    network = tables.network();
    offered = new double[2 * network.linkCount()];
    run.flows().forEach(flow -> flows.add(new Flow(tables.primaryPath(flow.from(), flow.to()))));
    run.schedule(settings.interval(), this::review);
  }

  @Override
  public int forward(SimulatedPacket packet, int node) {
    if (node == packet.destination) {
      return DELIVER;
    }
    double rate = packet.bytes * Byte.SIZE / Durations.seconds(settings.interval());
    if (packet.hops == 0) {
      Flow flow = flows.get(packet.flow);
      flow.rate += rate;
      packet.label = flow.label;
    }
    int[] arcs = paths.get(packet.label);
    if (arcs.length == 0) {
      return DROP;
    }
    offered[arcs[packet.hops]] += rate;
    return arcs[packet.hops];
  }

  private void review() {
    now = now.plus(settings.interval());
    depr.review(
        network,
        offered,
        flows.stream().filter(flow -> flow.rate > 0).collect(toImmutableList()),
        settings,
        LspSettings.builder().build().holdDown(),
        now);
    Arrays.fill(offered, 0);
    flows.forEach(flow -> flow.rate = 0);
    run.schedule(settings.interval(), this::review);
  }

  private final class Flow implements ReroutableLsp {
    private final List<Integer> path;
    private List<Partial> partials = List.of();
    private int label;
    private double rate;

    Flow(List<Integer> path) {
      this.path = path;
      follow(path);
    }

    @Override
    public Object id() {
      return this;
    }

    @Override
    public double rate() {
      return rate;
    }

    @Override
    public List<Integer> path() {
      return path;
    }

    @Override
    public List<Partial> partials() {
      return partials;
    }

    @Override
    public boolean take(List<Partial> wanted, String reason) {
      partials = wanted;
      follow(Partial.taken(path, wanted));
      return true;
    }

    private void follow(List<Integer> arcs) {
      label = paths.size();
      paths.add(Ints.toArray(arcs));
    }
  }
}
