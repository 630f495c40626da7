package org.sidestep.cli.bench;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.sidestep.cli.process.Child;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.generate.GrowthModel;
import org.sidestep.planner.read.Topologies;

/**
 * Counts the compiled flows and groups of transit switches, which have no edge port.
 *
 * <p>Every switch takes a turn as one, an eighth of them at a time, while all the others have
 * hosts. Only those others count as destinations, and every rule of the switch counts as a cost.
 */
final class RulesBenchmark implements Benchmark {
  private static final ImmutableList<String> FILES =
      ImmutableList.of("ring", "cost239", "nsfnet", "grid5x5");
  private static final ImmutableList<Integer> HOSTS_PER_SWITCH = ImmutableList.of(1, 5, 25);
  private static final int GENERATED_NODES = 100;
  private static final int TURNS = 8;
  private static final double TARGET = 8;

  @Override
  public String name() {
    return "rules";
  }

  @Override
  public BenchmarkReport run(Consumer<String> progress) {
    Map<String, Network> networks = new LinkedHashMap<>();
    for (String name : FILES) {
      networks.put(
          name, Topologies.read(Child.root().resolve("topologies/" + name + ".json"), progress));
    }
    networks.put("Waxman", GrowthModel.WAXMAN.grow(GENERATED_NODES, new Random(1)));
    networks.put(
        "Barabasi-Albert", GrowthModel.BARABASI_ALBERT.grow(GENERATED_NODES, new Random(1)));
    BenchmarkReport report = new BenchmarkReport();
    double growth = 0;
    for (Map.Entry<String, Network> network : networks.entrySet()) {
      DoubleSummaryStatistics worst =
          HOSTS_PER_SWITCH.stream()
              .mapToDouble(hosts -> worstPerDestination(network.getValue(), hosts))
              .summaryStatistics();
      report.addAtMost(
          "Per destination, " + network.getKey() + " (" + network.getValue() + ")",
          worst.getMax(),
          "",
          TARGET);
      growth = Math.max(growth, worst.getMax() - worst.getMin());
    }
    return report.addAtMost(
        "Change across " + HOSTS_PER_SWITCH + " hosts per edge switch", growth, "", 0);
  }

  /** The most rules per destination in any transit switch of a connected network. */
  static double worstPerDestination(Network network, int hostsPerSwitch) {
    Fabric wiring = Fabric.conventional(network);
    RoutingTables tables = Sbr.tables(wiring.network());
    double worst = 0;
    for (int turn = 0; turn < Math.min(TURNS, network.nodeCount()); turn++) {
      Set<Dpid> transit = new HashSet<>();
      for (int node = turn; node < network.nodeCount(); node += TURNS) {
        transit.add(wiring.dpid(node));
      }
      Fabric fabric = withHosts(wiring, transit, hostsPerSwitch);
      Program program = Pipeline.compile(fabric, tables);
      for (Dpid dpid : transit) {
        double rules = requireNonNull(program.rules().get(dpid)).size();
        worst = Math.max(worst, rules / fabric.edgePorts().size());
      }
    }
    return worst;
  }

  private static Fabric withHosts(Fabric wiring, Set<Dpid> transit, int hostsPerSwitch) {
    Set<SwitchPort> edgePorts =
        Sets.filter(wiring.edgePorts(), port -> !transit.contains(port.dpid()));
    List<Host> hosts = new ArrayList<>();
    for (SwitchPort port : edgePorts) {
      for (int i = 0; i < hostsPerSwitch; i++) {
        hosts.add(Host.of(Mac.of(hosts.size() + 1L), port, List.of()));
      }
    }
    List<Integer> arcPorts =
        IntStream.range(0, 2 * wiring.network().linkCount())
            .mapToObj(wiring::port)
            .collect(toImmutableList());
    return new Fabric(wiring.network(), arcPorts, edgePorts, hosts);
  }
}
