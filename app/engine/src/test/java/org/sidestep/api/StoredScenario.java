package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.sidestep.engine.Networks;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.store.Records;
import org.sidestep.engine.store.Store;

/**
 * Makes a controller store one of everything, and starts another on what was stored. The network
 * must stay as it is, since every fixture is of it.
 */
final class StoredScenario extends LspRig {
  /** Switch 5 has this link of 10 Mb/s, and one of 2 Mb/s. */
  private static final int WIDE = 6;

  private static final Network SHAPE =
      Networks.changed(
          Networks.of(6, 0, 1, 0, 2, 2, 1, 0, 3, 3, 4, 4, 1, 5, 3, 5, 4),
          link -> Networks.sized(link, link.id().equals("l7") ? 2 : 10));

  private static final List<String> LSPS =
      List.of(
          "{'name':'rerouted','from':'10.0.0.1','to':'10.0.1.0/24','bandwidth':'4M',"
              + "'protocol':'udp','destinationPort':1}",
          "{'name':'two-way','from':'10.0.2.1','to':'10.0.4.1','bandwidth':'500k','twoWay':true,"
              + "'protocol':'tcp','sourcePort':443,'dscp':46,'protection':'link'}",
          "{'name':'best.effort','from':'fd00:3::/64','to':'fd00:1::1','bestEffort':true,"
              + "'ingress':'n3/1','egress':'n1'}",
          "{'name':'delay_bound','from':'10.0.4.1','to':'10.0.3.1','bandwidth':'200k',"
              + "'delay':'150ms','burst':3000}",
          "{'name':'degraded','from':'10.0.5.1','to':'10.0.3.1','bandwidth':'3M',"
              + "'protection':'none'}");

  int searches;

  StoredScenario() {
    network = new FakeNetwork(SHAPE).withAddresses();
  }

  /** Writes the files of a fixture. */
  void write(Path directory) throws IOException {
    network.run(2000);
    LSPS.forEach(lsp -> ok("POST", "lsps", lsp));
    network.cut(WIDE);
    network.controller.configure(settings());
    network.run(5000);
    Network dear = PlanRig.costing(network.wiring.network(), "l2", 9);
    String plan =
        SavedPlan.of(network.wiring, Protector.protect(Sbr.tables(dear), Protection.NODE), "nlb")
            .text();
    ok("PUT", "plan", plan);
    ok("PUT", "drains/n5", "", "force", "true");
    ok("PUT", "drains/l5", "", "force", "true");
    network.traffic.start(0, 1, 9, 1, 4);
    IntStream.range(0, 8).forEach(flow -> network.traffic.start(0, 1, 2000 + 2 * flow, 80, 0.75));
    network.run(10_000);
    assertThat(ok("GET", "lsps/rerouted", "").at("/directions/0/partialPaths")).hasSize(1);
    assertThat(ok("GET", "lsps/degraded", "").path("state").asText()).isEqualTo("degraded");

    Map<String, String> records = network.store.load();
    Files.createDirectories(directory);
    Files.write(directory.resolve("state.json"), Records.encode(records));
    Files.writeString(directory.resolve("plan.json"), plan);
    Files.writeString(
        directory.resolve("answers.json"),
        new StoredScenario().serve(records).toPrettyString() + "\n");
  }

  /** What a controller answers that starts on these records, and then drops the applied plan. */
  ObjectNode serve(Map<String, String> records) throws IOException {
    network.store = Store.inMemory();
    network.store.write(records, Set.of());
    network.cut(WIDE);
    network.restart(settings());
    network.run(2000);
    ObjectNode answers = JsonNodeFactory.instance.objectNode();
    for (String route : List.of("lsps", "plan", "routes", "drains")) {
      answers.set(route, ok("GET", route, ""));
    }
    answers.set("problems", ok("GET", "status", "").path("problems"));
    assertThat(network.store.load()).as("the records after a restart").isEqualTo(records);
    ok("DELETE", "plan", "");
    network.run(2000);
    answers.set("searchedPlan", ok("GET", "plan", ""));
    answers.set("searchedRoutes", ok("GET", "routes", ""));
    return answers;
  }

  /** Applies a saved plan, which is for the whole network, and cuts the link again. */
  void apply(String plan) {
    network.restore(WIDE);
    network.run(2000);
    ok("PUT", "plan", plan);
    network.cut(WIDE);
    network.run(2000);
  }

  private Settings settings() {
    Scheme balanced =
        Scheme.searching(
            "balanced",
            (problem, settings, monitor) -> {
              searches++;
              return Balanced.solve(problem, settings.toBuilder().effort(0.02).build(), monitor);
            });
    return network.settings().scheme(balanced).demands(PlanRig.BUSY).build();
  }
}
