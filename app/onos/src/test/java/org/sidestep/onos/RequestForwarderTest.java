package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.onos.dataplane.FakeOnos.LOCAL;
import static org.sidestep.onos.dataplane.FakeOnos.OTHER;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.onosproject.cluster.NodeId;
import org.sidestep.api.Api;
import org.sidestep.api.Replies;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.onos.cluster.Peers;
import org.sidestep.onos.dataplane.FakeOnos;
import org.sidestep.onos.dataplane.Wire;

/** Requests on two nodes, for a triangle of 10 Mb/s links. Three LSPs of 3 Mb/s fill it. */
class RequestForwarderTest {
  private final FakeCluster cluster = new FakeCluster();
  private final AtomicLong now = new AtomicLong();
  private final Node first = new Node(LOCAL);
  private final Node second = new Node(OTHER);

  @AfterEach
  void stop() {
    first.forwarder.close();
    second.forwarder.close();
  }

  @Test
  void requestsOnBothNodesAtOnceNeverOverbook() {
    first.lead();

    List<CompletableFuture<Integer>> requests = new ArrayList<>();
    for (int number = 0; number < 8; number++) {
      int lsp = number;
      Node asked = lsp % 2 == 0 ? first : second;
      requests.add(
          CompletableFuture.supplyAsync(
              () -> asked.add(lsp, "3M"), task -> new Thread(task).start()));
    }
    FakeCluster.await(
        () -> {
          first.network.run(100);
          return requests.stream().allMatch(CompletableFuture::isDone);
        });

    assertThat(requests)
        .map(CompletableFuture::join)
        .containsExactlyInAnyOrder(200, 200, 200, 409, 409, 409, 409, 409);
    assertThat(Replies.json(second.forwarder.get("lsps", Map.of())).path("lsps")).hasSize(3);
  }

  @Test
  void aDeposedLeaderDoesNotSellWhatItsSuccessorHasSold() {
    first.lead();
    assertThat(first.network.during(() -> second.add(0, "3M"))).isEqualTo(200);
    cluster.deluded.add(LOCAL);
    cluster.candidates.remove(LOCAL);
    second.lead();

    assertThat(second.network.during(() -> second.add(1, "6M"))).isEqualTo(200);
    assertThat(first.network.during(() -> first.add(2, "6M"))).isEqualTo(503);
    for (String route : List.of("status", "lsps", "metrics")) {
      assertThat(first.forwarder.serve("GET", route, Map.of(), new byte[0]).status())
          .isEqualTo(503);
    }

    assertThat(Replies.json(second.forwarder.get("lsps", Map.of())).path("lsps"))
        .extracting(lsp -> lsp.path("name").asText())
        .containsExactly("lsp0", "lsp1");
  }

  @Test
  void withoutALeaderThePageLoadsAndTheApiSaysWhy() {
    assertThat(second.forwarder.serve("GET", "", Map.of(), new byte[0]).status()).isEqualTo(200);
    assertThat(second.forwarder.get("status", Map.of()).status()).isEqualTo(503);

    cluster.candidates.add(NodeId.nodeId("dead"));

    assertThat(
            Replies.json(second.forwarder.handle("DELETE", "plan", Map.of(), ""))
                .path("error")
                .asText())
        .contains("node dead does not answer", "may or may not");
  }

  private final class Node implements RequestForwarder.Engine {
    private final FakeNetwork network =
        new FakeNetwork(Networks.changed(Networks.ring(3), link -> Networks.sized(link, 10)))
            .withAddresses();
    private final Election election;
    private final RequestForwarder forwarder;
    private volatile long term;

    Node(NodeId id) {
      election =
          new Election(
              cluster.leadership(id), FakeOnos.APP.name(), id, () -> cluster.map, now::get);
      forwarder =
          new RequestForwarder(
              new Peers(cluster.onos.messages.of(id), id, Wire.types()),
              election,
              () -> term == 0 ? Optional.empty() : Optional.of(this),
              List::of);
      forwarder.open();
    }

    void lead() {
      election.review(() -> true);
      now.addAndGet(Election.LEASE.toNanos() + 1);
      term = election.review(() -> true).orElseThrow();
      network.store = new ReplicatedStore(() -> cluster.map, term);
      network.restart();
      network.run(2000);
    }

    int add(int number, String bandwidth) {
      String spec =
          String.format(
              "{'name':'lsp%d','from':'10.0.0.1','to':'10.0.1.0/24','dscp':%d,'bandwidth':'%s'}",
              number, number, bandwidth);
      return forwarder.handle("POST", "lsps", Map.of(), spec.replace('\'', '"')).status();
    }

    @Override
    public long number() {
      return term;
    }

    @Override
    public Api api() {
      return new Api(network.controller);
    }

    @Override
    public Controller controller() {
      return network.controller;
    }

    @Override
    public List<String> problems() {
      return List.of();
    }
  }
}
