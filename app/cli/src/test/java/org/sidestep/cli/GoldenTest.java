package org.sidestep.cli;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Streams;
import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sidestep.api.Api;
import org.sidestep.embedded.Access;
import org.sidestep.embedded.EmbeddedController;
import org.sidestep.embedded.Token;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.store.Store;
import org.sidestep.planner.read.DemandFiles;
import org.sidestep.planner.read.Topologies;
import picocli.CommandLine;

/**
 * Pins the JSON of the commands and of the REST API. The README beside the golden files says how to
 * add a case, and {@code scripts/refresh-goldens} writes their outcomes again.
 */
@Timeout(120)
class GoldenTest {
  private static final Path HERE = Run.ROOT.resolve("app/cli/src/test/resources/golden");
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final List<String> HEADERS = List.of("allow", "www-authenticate");

  @TempDir Path scratch;

  /** What differs from run to run, by the name that stands for it in the files. */
  private final Map<String, String> variables =
      new LinkedHashMap<>(Map.of("$HERE", HERE.toString()));

  @Test
  void commands() throws IOException {
    playSimulated("commands.json");
  }

  @Test
  void routes() throws IOException {
    playSimulated("routes.json");
  }

  @Test
  void refusalsOfTheEmbeddedServer() throws IOException {
    InetSocketAddress any = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    Token token = Token.random();
    variables.put("$TOKEN", token.text());
    Access access = Access.of(Optional.of(token), Optional.empty());
    try (EmbeddedController controller =
        EmbeddedController.start(any, any, Settings.builder().build(), Store.inMemory(), access)) {
      play("server.json", controller.httpAddress(), event -> {});
    }
  }

  @Test
  void everyCommandThatTakesJsonHasACase() throws IOException {
    List<String> pinned =
        steps("commands.json")
            .filter(step -> step.path("exit").asInt(2) < 2 && step.hasNonNull("out"))
            .map(step -> "sidestep " + step.path("run").asText() + " ")
            .collect(toImmutableList());
    Terminal terminal = new Terminal(new StringWriter(), new StringWriter(), Map.of());

    assertThat(UsageTest.withMembers(Main.commandLine(terminal)).map(CommandLine::getCommandSpec))
        .filteredOn(command -> command.findOption("--json") != null)
        .extracting(command -> command.qualifiedName() + " ")
        .isNotEmpty()
        .allMatch(name -> pinned.stream().anyMatch(line -> line.startsWith(name)));
  }

  @Test
  void everyResponseOfEveryDescribedRouteHasACase() throws IOException {
    List<String> pinned =
        steps("routes.json")
            .map(
                step ->
                    step.path("ask").asText().replaceFirst("\\?.*", "") + " " + step.get("status"))
            .collect(toImmutableList());
    List<String> described = new ArrayList<>();
    JsonNode paths = JSON.readTree(Run.ROOT.resolve("docs/openapi.json").toFile()).get("paths");
    for (Map.Entry<String, JsonNode> path : paths.properties()) {
      String route = path.getKey().substring(1).replaceAll("\\{\\w+}", ".+");
      for (Map.Entry<String, JsonNode> operation : path.getValue().properties()) {
        String request = operation.getKey().toUpperCase(Locale.ROOT) + " " + route + " ";
        Streams.stream(operation.getValue().path("responses").fieldNames())
            .forEach(status -> described.add(request + status.replace("default", "(?!200|409).*")));
      }
    }

    assertThat(described)
        .isNotEmpty()
        .allMatch(pattern -> pinned.stream().anyMatch(request -> request.matches(pattern)));
  }

  private void playSimulated(String file) throws IOException {
    Network network = Topologies.read(HERE.resolve("network.json"), warning -> {});
    try (SimulatedController controller =
        new SimulatedController(
            network, DemandFiles.read(HERE.resolve("demands.csv"), network, warning -> {}))) {
      play(file, controller.address(), controller::happen);
    }
  }

  private void play(String file, InetSocketAddress server, Consumer<String> events)
      throws IOException {
    variables.put("$SCRATCH", scratch.toString());
    variables.put("$CONTROLLER", Addresses.format(server));
    SoftAssertions checks = new SoftAssertions();
    List<JsonNode> played = new ArrayList<>();
    for (JsonNode golden : JSON.readTree(HERE.resolve(file).toFile())) {
      ObjectNode step = ((ObjectNode) golden).deepCopy();
      step.retain("event", "run", "shapeOnly", "ask", "headers", "send");
      if (step.has("event")) {
        events.accept(step.get("event").asText());
      } else if (step.has("run")) {
        run(step);
      } else {
        ask(step, server);
      }
      played.add(step);
      checks.assertThat(GoldenText.of(step)).as(file).isEqualTo(GoldenText.of(golden));
    }
    if (Boolean.getBoolean("sidestep.refresh")) {
      Files.writeString(HERE.resolve(file), GoldenText.of(JSON.valueToTree(played)) + "\n");
    } else {
      checks.assertAll();
    }
  }

  private void run(ObjectNode step) throws IOException {
    Run run =
        new Run(
            Map.of("SIDESTEP_CONTROLLER", variables.get("$CONTROLLER")),
            Stream.of(step.get("run").asText().split(" ")).map(this::fill).toArray(String[]::new));
    step.put("exit", run.status);
    if (!run.out.isEmpty()) {
      JsonNode out = result(run.out);
      step.set("out", step.has("shapeOnly") ? GoldenText.shape(out) : out);
    }
    if (!run.err.isEmpty() && !step.has("shapeOnly")) {
      step.put("err", blank(run.err).strip());
    }
  }

  private void ask(ObjectNode step, InetSocketAddress server) throws IOException {
    JsonNode send = step.path("send");
    byte[] body = (send.isContainerNode() ? send.toString() : send.asText()).getBytes(UTF_8);
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put("Connection", "close");
    headers.put("Content-Type", "application/json");
    headers.put("Content-Length", Integer.toString(body.length));
    step.path("headers").properties().forEach(h -> headers.put(h.getKey(), h.getValue().asText()));
    StringBuilder head = new StringBuilder(step.get("ask").asText().replace(" ", " " + Api.ROOT));
    head.append(" HTTP/1.1\r\n");
    headers.forEach((name, value) -> head.append(name + ": " + value + "\r\n"));
    String[] response;
    try (Socket socket = new Socket(server.getAddress(), server.getPort())) {
      socket.getOutputStream().write(Bytes.concat(fill(head + "\r\n").getBytes(UTF_8), body));
      response = new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
    }
    step.put("status", Integer.parseInt(response[0].split(" ")[1]));
    for (String line : response[0].split("\r\n")) {
      String[] header = line.split(": ", 2);
      String name = header[0].toLowerCase(Locale.ROOT);
      if (HEADERS.contains(name)) {
        step.withArrayProperty(name).add(header[1]);
      }
    }
    step.set("answer", result(response[1]));
  }

  /** A search's id is drawn at random. */
  private JsonNode result(String text) throws IOException {
    JsonNode json = JSON.readTree(text);
    if (json.has("id") && json.has("progress")) {
      variables.put("$SEARCH", json.get("id").asText());
    }
    return JSON.readTree(blank(text));
  }

  private String fill(String text) {
    return variables.entrySet().stream()
        .reduce(text, (done, it) -> done.replace(it.getKey(), it.getValue()), String::concat);
  }

  private String blank(String text) {
    return variables.entrySet().stream()
        .reduce(text, (done, it) -> done.replace(it.getValue(), it.getKey()), String::concat);
  }

  private static Stream<JsonNode> steps(String file) throws IOException {
    return Streams.stream(JSON.readTree(HERE.resolve(file).toFile()));
  }
}
