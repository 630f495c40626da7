package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.sidestep.engine.Networks;
import org.sidestep.engine.Risks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.FluidTraffic;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Network;

/**
 * From 0 to 2 the cheapest way is through 1, and the dearest through 4 and 5. Switch 3 joins 0 and
 * 1, and the group g0 holds the links from 0 to 1 and to 3.
 */
abstract class PlanRig extends LspRig {
  private static final Network DUCTS =
      Risks.grouped(
          Networks.of(6, 0, 1, 1, 2, 0, 3, 3, 1, 0, 4, 4, 5, 5, 2), List.of(List.of(0, 2)));

  /** Shortest paths put 7 Mb/s of them on l0. */
  static final Demands BUSY =
      Demands.of(
          List.of(
              Demand.of("n0", "n2", 4e6), Demand.of("n0", "n1", 3e6), Demand.of("n1", "n2", 2e6)));

  PlanRig() {
    network =
        new FakeNetwork(costing(Networks.changed(DUCTS, link -> Networks.sized(link, 10)), "l5", 2))
            .withAddresses();
    network.run(2000);
  }

  /** The same with another cost from a link's source to its target. */
  static Network costing(Network network, String id, double cost) {
    return Networks.changed(
        network,
        link ->
            link.id().equals(id)
                ? link.toBuilder().forward(Direction.of(cost, link.forward().capacity())).build()
                : link);
  }

  /** Returns the flow from 0 to 2. */
  FluidTraffic.Stream sendBusy() {
    network.traffic.start(0, 1, 1, 1, 3);
    network.traffic.start(1, 2, 1, 1, 2);
    return network.traffic.start(0, 2, 1, 1, 4);
  }

  JsonNode get(String route, String... parameter) {
    return ok("GET", route, "", parameter);
  }

  void assertRefused(Api.Reply reply, int status, String cause) {
    assertThat(Replies.json(reply).path("error").asText()).contains(cause);
    assertThat(reply.status()).isEqualTo(status);
  }
}
