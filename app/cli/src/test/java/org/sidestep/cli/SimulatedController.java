package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.sidestep.api.Api;
import org.sidestep.api.web.Document;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Network;

/**
 * The engine's API over simulated switches, on loopback. Its time passes only by requests and
 * events, so the same script always gets the same answers.
 */
final class SimulatedController implements AutoCloseable {
  private final FakeNetwork network;
  private final HttpServer server;

  SimulatedController(Network topology, Demands demands) throws IOException {
    network = new FakeNetwork(topology).withAddresses();
    network.restart(network.settings().demands(demands).build());
    network.slowSearches(100);
    network.run(5000);
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(Api.ROOT, this::handle);
    server.start();
  }

  InetSocketAddress address() {
    return server.getAddress();
  }

  /**
   * Takes {@code cut LINK}, {@code restore LINK}, {@code send FROM TO MEGABITS} or {@code stop}.
   */
  synchronized void happen(String event) {
    String[] words = event.split(" ");
    Network topology = network.wiring.network();
    switch (words[0]) {
      case "cut":
        network.cut(topology.linkIndex(words[1]));
        break;
      case "restore":
        network.restore(topology.linkIndex(words[1]));
        break;
      case "send":
        for (int flow = 0; flow < Integer.parseInt(words[3]); flow++) {
          network.traffic.start(
              topology.nodeIndex(words[1]), topology.nodeIndex(words[2]), 2000 + 2 * flow, 80, 1);
        }
        break;
      case "stop":
        network.traffic.stopAll();
        break;
      default:
        throw new IllegalArgumentException("no such event: " + event);
    }
    network.run(10_000);
  }

  private synchronized void handle(HttpExchange exchange) throws IOException {
    QueryStringDecoder target = new QueryStringDecoder(exchange.getRequestURI());
    String route = target.path().substring(Api.ROOT.length());
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    Api api = new Api(network.controller);
    Document answer =
        Document.of(
            network.during(
                () -> api.handle(exchange.getRequestMethod(), route, target.parameters(), body)));
    network.run(200);
    byte[] bytes = answer.body().getBytes(UTF_8);
    answer.headers().forEach(exchange.getResponseHeaders()::set);
    exchange.sendResponseHeaders(answer.status(), bytes.length);
    exchange.getResponseBody().write(bytes);
    exchange.close();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
