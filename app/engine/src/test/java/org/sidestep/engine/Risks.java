package org.sidestep.engine;

import com.google.common.collect.ImmutableSortedSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.RoutingTables.Column;
import org.sidestep.engine.sbr.Sbr;

/** Shared-risk groups for test networks, and tables that no shortest-path scheme would give. */
public final class Risks {
  private Risks() {}

  /** The same network in which group g0 holds the first list of links, g1 the second and so on. */
  public static Network grouped(Network network, List<List<Integer>> groups) {
    Network.Builder grouped = Network.builder();
    network.nodes().forEach(grouped::add);
    for (int l = 0; l < network.linkCount(); l++) {
      ImmutableSortedSet.Builder<String> names = ImmutableSortedSet.naturalOrder();
      for (int g = 0; g < groups.size(); g++) {
        if (groups.get(g).contains(l)) {
          names.add("g" + g);
        }
      }
      grouped.add(network.links().get(l).toBuilder().srlgs(names.build()).build());
    }
    return grouped.build();
  }

  /** A random multigraph with up to as many groups as links, of up to four links each. */
  public static Network random(Random random, int maxNodes) {
    Network network = Networks.random(random, maxNodes);
    List<List<Integer>> groups = new ArrayList<>();
    for (int g = random.nextInt(network.linkCount()); g >= 0; g--) {
      groups.add(
          Arrays.asList(
              random
                  .ints(2 + random.nextInt(3), 0, network.linkCount())
                  .boxed()
                  .toArray(Integer[]::new)));
    }
    return grouped(network, groups);
  }

  /**
   * Valid tables that pay no heed to the costs. Each destination has a tree of its own, and a
   * marked backup may skip down it by any link.
   */
  public static RoutingTables oddTables(Network network, Random random) {
    List<Column> columns = new ArrayList<>();
    for (int to = 0; to < network.nodeCount(); to++) {
      Network.Builder recosted = Network.builder();
      network.nodes().forEach(recosted::add);
      for (Link link : network.links()) {
        Direction cost = Direction.of(1 << random.nextInt(12), Optional.empty());
        recosted.add(link.toBuilder().both(cost).build());
      }
      columns.add(withSkips(Sbr.tables(recosted.build()), to, random));
    }
    return new RoutingTables(network, columns);
  }

  /** Lets each marked entry lead to any later node of its backup path that is a neighbour. */
  private static Column withSkips(RoutingTables tables, int to, Random random) {
    Network network = tables.network();
    int[] primary =
        IntStream.range(0, network.nodeCount()).map(n -> tables.primary(n, to)).toArray();
    int[] backup = IntStream.range(0, network.nodeCount()).map(n -> tables.backup(n, to)).toArray();
    BitSet marked = new BitSet();
    for (int node = 0; node < backup.length; node++) {
      List<Integer> later = new ArrayList<>();
      for (int at = node; tables.backupType(at, to) == BackupType.BACKUP; ) {
        at = network.head(tables.backup(at, to));
        for (int i = 0; i < network.degree(node); i++) {
          if (network.head(network.arcFrom(node, i)) == at) {
            later.add(network.arcFrom(node, i));
          }
        }
      }
      if (!later.isEmpty()) {
        Collections.shuffle(later, random);
        backup[node] = later.get(0);
        marked.set(node);
      }
    }
    return new Column(primary, backup, marked);
  }
}
