package org.sidestep.engine;

import com.google.common.collect.ImmutableSortedSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.NextHops;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Slice;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.sbr.Sbr;

/** Small networks for tests. Nodes are named n0, n1 and so on, and links l0, l1 and so on. */
public final class Networks {
  private Networks() {}

  /** Unit-cost links between the nodes {@code ends[0]-ends[1]}, {@code ends[2]-ends[3]}... */
  public static Network of(int nodes, int... ends) {
    Network.Builder network = nodes(nodes);
    for (int i = 0; i < ends.length; i += 2) {
      network.add(Link.builder("l" + i / 2, "n" + ends[i], "n" + ends[i + 1]).build());
    }
    return network.build();
  }

  /** Link i joins node i to the next. */
  public static Network ring(int nodes) {
    return of(nodes, IntStream.range(0, 2 * nodes).map(i -> (i + 1) / 2 % nodes).toArray());
  }

  /**
   * A multigraph of up to {@code maxNodes} nodes that may have bridges and several components.
   * Costs are all 1, or small so that ties abound, and may differ by direction.
   */
  public static Network random(Random random, int maxNodes) {
    int nodes = 2 + random.nextInt(maxNodes - 1);
    int maxCost = random.nextInt(3) == 0 ? 1 : 5;
    boolean symmetric = random.nextBoolean();
    Network.Builder network = nodes(nodes);
    for (int i = 0, links = nodes - 1 + random.nextInt(nodes + 2); i < links; i++) {
      int source = random.nextInt(nodes);
      int target = (source + 1 + random.nextInt(nodes - 1)) % nodes;
      Direction there = Direction.of(1 + random.nextInt(maxCost), Optional.empty());
      Direction back = Direction.of(1 + random.nextInt(maxCost), Optional.empty());
      network.add(
          Link.builder("l" + i, "n" + source, "n" + target)
              .forward(there)
              .reverse(symmetric ? there : back)
              .build());
    }
    return network.build();
  }

  /** The same network with each link changed. */
  public static Network changed(Network network, UnaryOperator<Link> change) {
    Network.Builder changed = Network.builder();
    network.nodes().forEach(changed::add);
    network.links().forEach(link -> changed.add(change.apply(link)));
    return changed.build();
  }

  /** The same network with costs from 1 to 9. */
  public static Network recosted(Network network, Random random) {
    return changed(
        network,
        link ->
            link.toBuilder()
                .both(Direction.of(1 + random.nextInt(9), link.forward().capacity()))
                .build());
  }

  /** Valid tables that are not those of shortest paths. */
  public static SavedPlan somePlan(Fabric fabric, Random random) {
    return SavedPlan.of(
        fabric, Sbr.tables(recosted(fabric.network(), random)).over(fabric.network()), "nlb");
  }

  /** A link with this many Mb/s each way. */
  public static Link sized(Link link, double megabits) {
    return link.toBuilder()
        .both(
            Direction.of(
                link.forward().cost(), Optional.of(Bandwidth.ofBitsPerSecond(megabits * 1e6))))
        .build();
  }

  /** A chain with chords, of 5 to 20 Mb/s, in which a few links share a risk. */
  public static Network mesh(Random random, int nodes) {
    Network.Builder network = nodes(nodes);
    for (int i = 0, links = nodes + random.nextInt(nodes); i < links; i++) {
      int source = i < nodes - 1 ? i : random.nextInt(nodes);
      int target = i < nodes - 1 ? i + 1 : (source + 1 + random.nextInt(nodes - 1)) % nodes;
      Link.Builder link =
          Link.builder("l" + i, "n" + source, "n" + target)
              .delay(Duration.ofMillis(random.nextInt(3)));
      if (random.nextInt(5) == 0) {
        link.srlgs(ImmutableSortedSet.of("duct" + random.nextInt(2)));
      }
      network.add(sized(link.build(), 5 + random.nextInt(16)));
    }
    return network.build();
  }

  /** The same wiring with each link changed, or taken away where {@code change} gives nothing. */
  public static Fabric rewired(Fabric fabric, Function<Link, Optional<Link>> change) {
    Network.Builder network = Network.builder();
    fabric.network().nodes().forEach(network::add);
    List<Integer> ports = new ArrayList<>();
    for (int l = 0; l < fabric.network().linkCount(); l++) {
      Optional<Link> link = change.apply(fabric.network().links().get(l));
      if (link.isPresent()) {
        network.add(link.get());
        ports.addAll(List.of(fabric.port(2 * l), fabric.port(2 * l + 1)));
      }
    }
    return new Fabric(network.build(), ports, fabric.edgePorts(), fabric.hosts());
  }

  public static Fabric without(Fabric fabric, String linkId) {
    return rewired(fabric, link -> Optional.of(link).filter(kept -> !kept.id().equals(linkId)));
  }

  public static Program compile(Fabric fabric) {
    return Pipeline.compile(fabric, Sbr.tables(fabric.network()));
  }

  /** Compiles with congestion detours at about half of all pairs of next hops, always at node 0. */
  public static Program compileWithDetours(Fabric fabric, Random random) {
    return compile(fabric, detours(fabric, random));
  }

  public static Program compile(Fabric fabric, Detours detours) {
    return Pipeline.compile(fabric, Sbr.tables(fabric.network()), SwitchTags.of(fabric), detours);
  }

  public static Detours detours(Fabric fabric, Random random) {
    return detours(fabric, Sbr.tables(fabric.network()), random);
  }

  public static Detours detours(Fabric fabric, RoutingTables tables, Random random) {
    Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> slices = new HashMap<>();
    int nodes = fabric.network().nodeCount();
    for (int node = 0; node < nodes; node++) {
      for (int to = 0; to < nodes; to++) {
        if (tables.backup(node, to) != Network.NONE && (node == 0 || random.nextBoolean())) {
          slices
              .computeIfAbsent(fabric.dpid(node), dpid -> new HashMap<>())
              .put(NextHops.of(fabric, tables, node, to), someSlices(random));
        }
      }
    }
    return Detours.of(1 + random.nextInt(3), slices);
  }

  /** A few slices of each depth. The first is detoured, and holds the flows from port 0. */
  private static Map<Slice, Boolean> someSlices(Random random) {
    Map<Slice, Boolean> slices = new LinkedHashMap<>();
    Slice.part(0).forEach(slice -> slices.put(slice, true));
    for (Slice slice = Slice.part(1).get(1); slice.canBeCut(); slice = slice.cut().get(1)) {
      slices.put(slice.cut().get(1), random.nextBoolean());
    }
    slices.put(Slice.rest().cut().get(1), random.nextBoolean());
    return slices;
  }

  private static Network.Builder nodes(int count) {
    Network.Builder network = Network.builder();
    IntStream.range(0, count).forEach(node -> network.add(Node.named("n" + node)));
    return network;
  }
}
