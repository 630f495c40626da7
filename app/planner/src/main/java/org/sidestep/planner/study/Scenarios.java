package org.sidestep.planner.study;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.planner.generate.GrowthModel;
import org.sidestep.planner.sim.Source;
import org.sidestep.planner.sim.UdpFlow;

/** The networks and the traffic that the papers describe. */
final class Scenarios {
  static final int PACKET_BYTES = 1000;

  /** The failure-state paper's value. The load-balancing paper gives none. */
  private static final Duration LINK_DELAY = Duration.ofMillis(1);

  private Scenarios() {}

  /** A generator for one use. Those of neighbouring keys are unrelated. */
  static Random random(long... keys) {
    Hasher hasher = Hashing.murmur3_128().newHasher();
    LongStream.of(keys).forEach(hasher::putLong);
    return new Random(hasher.hash().asLong());
  }

  /** A Waxman graph with two links for each node, all alike. */
  static Network waxman(int nodes, Bandwidth capacity, Random random) {
    return withLinks(
        GrowthModel.WAXMAN.grow(nodes, random),
        link -> withCapacity(link, capacity).toBuilder().delay(LINK_DELAY).build());
  }

  /** Gives a random tenth of the links another capacity. */
  static Network withBottlenecks(Network network, Bandwidth capacity, Random random) {
    List<Link> order = new ArrayList<>(network.links());
    Collections.shuffle(order, random);
    Set<Link> slow = new HashSet<>(order.subList(0, order.size() / 10));
    return withLinks(network, link -> slow.contains(link) ? withCapacity(link, capacity) : link);
  }

  /** Flows between random pairs of nodes. A larger count adds to the flows of a smaller one. */
  static List<UdpFlow> flows(Network network, int count, Source source, Random random) {
    List<UdpFlow> flows = new ArrayList<>();
    int nodes = network.nodeCount();
    for (int i = 0; i < count; i++) {
      int from = random.nextInt(nodes);
      flows.add(
          UdpFlow.of(from, (from + 1 + random.nextInt(nodes - 1)) % nodes, source, PACKET_BYTES));
    }
    return flows;
  }

  static Network withLinks(Network network, UnaryOperator<Link> change) {
    Network.Builder changed = Network.builder();
    network.nodes().forEach(changed::add);
    network.links().forEach(link -> changed.add(change.apply(link)));
    return changed.build();
  }

  static int[] steps(int first, int last, int step) {
    return IntStream.iterate(first, value -> value <= last, value -> value + step).toArray();
  }

  /** Not finite if the whole is zero. */
  static double percent(Number part, Number whole) {
    return 100 * part.doubleValue() / whole.doubleValue();
  }

  private static Link withCapacity(Link link, Bandwidth capacity) {
    return link.toBuilder()
        .forward(Direction.of(link.forward().cost(), Optional.of(capacity)))
        .reverse(Direction.of(link.reverse().cost(), Optional.of(capacity)))
        .build();
  }
}
