package org.sidestep.engine.balance;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSortedSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;

/** Problems for the tests of the schemes, and what all their tables must do. */
public final class Problems {
  private static final String NSFNET =
      "1 2 1 3 1 8 2 3 2 4 3 6 4 5 4 11 5 6 5 7 6 10 6 14 7 8 8 9 9 10 9 12 9 13 11 12 11 13 12 14 13 14";

  private Problems() {}

  public static Network nsfnet() {
    return Networks.of(
        14, Stream.of(NSFNET.split(" ")).mapToInt(end -> Integer.parseInt(end) - 1).toArray());
  }

  /** 10 Mb/s between all pairs. */
  public static Problem uniform(Network network, Protection protection) {
    Demands demands = Demands.uniform(network, Bandwidth.parse("10M"));
    return new Problem(network, Optional.of(demands), protection, Weights.standard());
  }

  /** Unequal capacities, two shared-risk groups, and no demand between many pairs. */
  public static Problem random(Random random, Network shape, Protection protection) {
    Network.Builder builder = Network.builder();
    shape.nodes().forEach(builder::add);
    for (Link link : shape.links()) {
      Set<String> groups = new TreeSet<>();
      Stream.of("g", "h").filter(group -> random.nextInt(4) == 0).forEach(groups::add);
      builder.add(
          link.toBuilder()
              .forward(sized(link.forward(), random))
              .reverse(sized(link.reverse(), random))
              .srlgs(ImmutableSortedSet.copyOf(groups))
              .build());
    }
    List<Demand> demands = new ArrayList<>();
    for (Node from : shape.nodes()) {
      for (Node to : shape.nodes()) {
        demands.add(Demand.of(from.id(), to.id(), Math.max(0, random.nextInt(9) - 2) * 1e6));
      }
    }
    return new Problem(
        builder.build(), Optional.of(Demands.of(demands)), protection, Weights.standard());
  }

  public static Problem random(Random random, int maxNodes) {
    Protection protection = Protection.values()[random.nextInt(3)];
    return random(random, Networks.random(random, maxNodes), protection);
  }

  private static Direction sized(Direction direction, Random random) {
    return Direction.of(
        direction.cost(), Optional.of(Bandwidth.ofBitsPerSecond(1e7 * (1 << random.nextInt(3)))));
  }

  /** The same network with its nodes and links in another order, and some links turned round. */
  public static Network shuffled(Network network, Random random) {
    List<Node> nodes = new ArrayList<>(network.nodes());
    List<Link> links = new ArrayList<>(network.links());
    Collections.shuffle(nodes, random);
    Collections.shuffle(links, random);
    Network.Builder shuffled = Network.builder();
    nodes.forEach(shuffled::add);
    links.forEach(link -> shuffled.add(random.nextBoolean() ? link : link.reversed()));
    return shuffled.build();
  }

  /** Every pair that a covered failure leaves connected is served. */
  public static void assertProtected(RoutingTables tables, Protection protection) {
    Network network = tables.network();
    assertThat(tables.protection()).isEqualTo(protection);
    List<Failure> states = new ArrayList<>(protection.failures(network));
    states.add(Failure.none());
    List<String> wrong = new ArrayList<>();
    for (Failure state : states) {
      Components left = Components.without(network, state::hasLink);
      for (int from = 0; from < network.nodeCount(); from++) {
        for (int to = 0; to < network.nodeCount(); to++) {
          if (tables.follow(from, to, state, arc -> {}) != left.connected(from, to)) {
            wrong.add(from + " to " + to + " without " + state);
          }
        }
      }
    }
    assertThat(wrong).isEmpty();
  }

  /** The links that each pair takes in each state, whatever the order of nodes and links. */
  public static Set<String> paths(RoutingTables tables) {
    Network network = tables.network();
    Set<String> paths = new TreeSet<>();
    for (Failure state : tables.protection().failures(network)) {
      for (Node from : network.nodes()) {
        for (Node to : network.nodes()) {
          StringBuilder path = new StringBuilder(state + ": " + from.id() + " to " + to.id());
          tables.follow(
              network.nodeIndex(from.id()),
              network.nodeIndex(to.id()),
              state,
              arc -> path.append(' ').append(network.links().get(Network.linkOf(arc)).id()));
          paths.add(path.toString());
        }
      }
    }
    return paths;
  }
}
