package org.sidestep.engine.sbr;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jgrapht.Graph;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.graph.DirectedWeightedMultigraph;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

class SbrTest {
  @Property(tries = 200, seed = "2")
  void primariesAreShortestPaths(@ForAll long seed) {
    Network network = Networks.random(new Random(seed), 16);
    RoutingTables tables = Sbr.tables(network);
    DijkstraShortestPath<Integer, Integer> oracle = oracle(network, Network.NONE);

    forAllPairs(
        network,
        (node, to) ->
            assertThat(cost(network, primaryPath(tables, node, to), node, to))
                .isEqualTo(oracle.getPathWeight(node, to)));
  }

  @Property(tries = 200, seed = "3")
  void aBackupExistsWhereverAPathDoesAndAvoidsThePrimaryLink(@ForAll long seed) {
    assertBestBackups(Networks.random(new Random(seed), 12));
  }

  /** The one costly link crowds all other exits into one bucket of their sort. */
  @Property(tries = 10, seed = "5")
  void aLinkAtMaxMetricSpoilsNoBackupOfAFullMesh(@ForAll long seed) {
    Random random = new Random(seed);
    int[] ends =
        IntStream.range(0, 10)
            .flatMap(a -> IntStream.range(0, a).flatMap(b -> IntStream.of(a, b)))
            .toArray();
    assertBestBackups(
        Networks.rewired(
                Fabric.conventional(Networks.of(10, ends)),
                link -> {
                  double cost = link.id().equals("l3") ? 1e9 : 1 + random.nextInt(50);
                  return Optional.of(
                      link.toBuilder().both(Direction.of(cost, Optional.empty())).build());
                })
            .network());
  }

  private static void assertBestBackups(Network network) {
    RoutingTables tables = Sbr.tables(network);

    forAllPairs(
        network,
        (node, to) -> {
          if (tables.primary(node, to) == Network.NONE) {
            assertThat(tables.backup(node, to)).isEqualTo(Network.NONE);
            return;
          }
          int lost = Network.linkOf(tables.primary(node, to));
          double best = oracle(network, lost).getPathWeight(node, to);
          List<Integer> path = backupPath(tables, node, to);
          assertThat(path).noneMatch(arc -> Network.linkOf(arc) == lost);
          assertThat(path.isEmpty()).isEqualTo(Double.isInfinite(best));
          // Where costs differ by direction, the tree need not be the best path down a subtree.
          boolean symmetric =
              network.links().stream().allMatch(l -> l.forward().equals(l.reverse()));
          if (symmetric && !onAnAncestorsBackup(tables, node, to)) {
            assertThat(cost(network, path, node, to)).isEqualTo(best);
          }
        });
  }

  @Property(tries = 100, seed = "4")
  void losingALinkMovesOnlyThePathsThatUsedIt(@ForAll long seed) {
    Network network = Networks.random(new Random(seed), 12);
    int last = network.linkCount() - 1;
    RoutingTables before = Sbr.tables(network);
    RoutingTables after =
        Sbr.tables(Networks.without(Fabric.conventional(network), "l" + last).network());

    forAllPairs(
        network,
        (node, to) -> {
          List<Integer> path = primaryPath(before, node, to);
          assertThat(primaryPath(after, node, to).equals(path))
              .isEqualTo(path.stream().noneMatch(arc -> Network.linkOf(arc) == last));
        });
  }

  @Test
  void aRingTurnsBackUntilTheFarSide() {
    RoutingTables tables = Sbr.tables(Networks.ring(5));

    assertThat(backupPath(tables, 1, 0)).containsExactly(2, 4, 6, 8);
    assertThat(tables.backupType(1, 0)).isEqualTo(BackupType.BACKUP);
    assertThat(tables.backupType(2, 0)).isEqualTo(BackupType.SWITCH);
  }

  @Test
  void tinyCostsBesideHugeOnesStillFormATree() {
    Network network =
        Networks.rewired(
                Fabric.conventional(Networks.of(4, 1, 2, 2, 3, 3, 1, 1, 0)),
                link ->
                    Optional.of(
                        link.toBuilder()
                            .both(
                                Direction.of(
                                    link.id().equals("l3") ? 1e12 : 1e-6, Optional.empty()))
                            .build()))
            .network();

    assertThat(primaryPath(Sbr.tables(network), 2, 0)).containsExactly(1, 6);
  }

  /** Such a node's entry serves the ancestor first, and need not be its own best. */
  private static boolean onAnAncestorsBackup(RoutingTables tables, int node, int to) {
    int parent = tables.network().head(tables.primary(node, to));
    return tables.backupType(parent, to) == BackupType.BACKUP
        && tables.network().head(tables.backup(parent, to)) == node;
  }

  private static List<Integer> primaryPath(RoutingTables tables, int from, int to) {
    List<Integer> path = new ArrayList<>();
    for (int at = from;
        tables.primary(at, to) != Network.NONE;
        at = tables.network().head(tables.primary(at, to))) {
      path.add(tables.primary(at, to));
      assertThat(path.size()).isLessThan(tables.network().nodeCount());
    }
    return path;
  }

  private static List<Integer> backupPath(RoutingTables tables, int from, int to) {
    int arc = tables.backup(from, to);
    if (arc == Network.NONE) {
      return List.of();
    }
    int next = tables.network().head(arc);
    List<Integer> path = new ArrayList<>(List.of(arc));
    path.addAll(
        tables.backupType(from, to) == BackupType.BACKUP
            ? backupPath(tables, next, to)
            : primaryPath(tables, next, to));
    return path;
  }

  /** Infinite unless the arcs lead from one node to the other. */
  private static double cost(Network network, List<Integer> path, int from, int to) {
    int at = from;
    double cost = 0;
    for (int arc : path) {
      assertThat(network.tail(arc)).isEqualTo(at);
      at = network.head(arc);
      cost += network.cost(arc);
    }
    return at == to ? cost : Double.POSITIVE_INFINITY;
  }

  private static DijkstraShortestPath<Integer, Integer> oracle(Network network, int lostLink) {
    Graph<Integer, Integer> graph = new DirectedWeightedMultigraph<>(null, null);
    IntStream.range(0, network.nodeCount()).forEach(graph::addVertex);
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      if (Network.linkOf(arc) != lostLink) {
        graph.addEdge(network.tail(arc), network.head(arc), arc);
        graph.setEdgeWeight(arc, network.cost(arc));
      }
    }
    return new DijkstraShortestPath<>(graph);
  }

  private static void forAllPairs(Network network, BiConsumer<Integer, Integer> check) {
    for (int node = 0; node < network.nodeCount(); node++) {
      for (int to = 0; to < network.nodeCount(); to++) {
        check.accept(node, to);
      }
    }
  }
}
