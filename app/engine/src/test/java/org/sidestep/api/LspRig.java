package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;

/** A controller over simulated switches, and its API. */
abstract class LspRig {
  static final String VOICE =
      "{'name':'voice','from':'10.0.0.1','to':'10.0.1.0/24','bandwidth':'6M'}";

  /** From 0 to 1 there are three ways: l0, through 2, and through 3 and 4. */
  FakeNetwork network = network(Networks.of(5, 0, 1, 0, 2, 2, 1, 0, 3, 3, 4, 4, 1), link -> 10);

  static FakeNetwork network(Network shape, ToDoubleFunction<Link> megabits) {
    FakeNetwork network =
        new FakeNetwork(
                Networks.changed(shape, link -> Networks.sized(link, megabits.applyAsDouble(link))))
            .withAddresses();
    network.run(2000);
    return network;
  }

  Api.Reply send(String method, String route, String body, String... parameter) {
    Map<String, List<String>> parameters =
        parameter.length == 0 ? Map.of() : Map.of(parameter[0], List.of(parameter[1]));
    return network.during(
        () ->
            new Api(network.controller).handle(method, route, parameters, body.replace('\'', '"')));
  }

  JsonNode ok(String method, String route, String body, String... parameter) {
    Api.Reply reply = send(method, route, body, parameter);
    assertThat(reply.status()).as(Replies.json(reply).toString()).isEqualTo(200);
    return Replies.json(reply);
  }

  JsonNode voice() {
    return ok("GET", "lsps/voice", "");
  }

  static String way(JsonNode lsp, String role) {
    return Replies.join(lsp.at("/directions/0/" + role + "/nodes"), " ");
  }
}
