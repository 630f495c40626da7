package org.sidestep.planner.sim;

import java.time.Duration;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/** Networks of 10 Mb/s links with 1 ms of delay, on which a packet of 1000 bytes takes 0.8 ms. */
final class Fixtures {
  static final Duration SECOND = Duration.ofSeconds(1);

  private Fixtures() {}

  static Network of(int nodes, int... ends) {
    Network.Builder network = Network.builder();
    IntStream.range(0, nodes).forEach(node -> network.add(Node.named("n" + node)));
    for (int i = 0; i < ends.length; i += 2) {
      network.add(
          Link.builder("l" + i / 2, "n" + ends[i], "n" + ends[i + 1])
              .both(Direction.of(1, Optional.of(Bandwidth.parse("10M"))))
              .delay(Duration.ofMillis(1))
              .build());
    }
    return network.build();
  }

  /** Link i joins node i to the next. */
  static Network ring(int nodes) {
    return of(nodes, IntStream.range(0, 2 * nodes).map(i -> (i + 1) / 2 % nodes).toArray());
  }

  static UdpFlow cbr(int from, int to, String rate) {
    return UdpFlow.of(from, to, Source.constant(Bandwidth.parse(rate)), 1000);
  }
}
