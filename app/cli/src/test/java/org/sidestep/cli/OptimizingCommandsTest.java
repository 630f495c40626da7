package org.sidestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.embedded.EmbeddedController;
import org.sidestep.engine.control.Settings;

/** Against a real embedded controller that has no switches, or against none. */
class OptimizingCommandsTest {
  private static EmbeddedController controller;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    InetSocketAddress any = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    controller = EmbeddedController.start(any, any, Settings.builder().build());
  }

  @AfterAll
  static void stop() {
    controller.close();
  }

  private static Run run(String... args) {
    return new Run(Map.of("SIDESTEP_CONTROLLER", Addresses.format(controller.httpAddress())), args);
  }

  private Run whatIf(String lsps, String... more) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("lsps.csv"), "name,from,to,bandwidth,ingress,egress\n" + lsps);
    return run(
        Stream.concat(
                Stream.of("whatif", Run.topology("ring"), "--lsps", file.toString()),
                Stream.of(more))
            .toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource({
    "demands, No traffic between switches",
    "export demands, 'source,target,rate'",
    "whatif --live, 0 demands",
    "optimize --apply, nothing better",
    "optimize --cancel, No search is running",
    "apply --drop, 'sbr, link protection'"
  })
  void answersForAnEmptyNetwork(String command, String text) {
    Run run = run(command.split(" "));
    assertThat(run.out).as(run.err).contains(text);
    assertThat(run.status).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "apply, either a PLAN file or --drop",
    "optimize 12, needs --apply",
    "optimize --apply 12, no preview '12'",
    "optimize --cancel --apply, no other choice",
    "optimize --configured, no demands are configured",
    "optimize --time-limit soon, timeLimit",
    "optimize --effort 0, the effort must be",
    "whatif, either a TOPOLOGY file or --live",
    "whatif --live --scheme nlb, --scheme does not go with --live",
    "whatif --live --bound, --bound does not go with --live",
    "whatif --live --max-utilization 80%, until all traffic has been measured",
    "whatif a.json --configured, --configured needs --live",
    "serve --scheme ospf, 'there are sbr, balanced, nlb'"
  })
  void refuses(String command, String cause) {
    run(command.split(" ")).assertRefused(cause);
  }

  @Test
  void admitsLspsByTheLabsAddressesOrByTheirEnds() throws IOException {
    JsonNode answer =
        whatIf(
                "a,10.0.0.1,10.0.0.2,4M,,\nb,192.0.2.1,192.0.2.2,3M,s1,s2\n",
                "--fail",
                "s1-s2",
                "--json")
            .json();
    assertThat(answer.at("/normal/peakLoad").asDouble()).isEqualTo(7e6);
    assertThat(answer.at("/failures/0/movedLsps")).hasToString("[\"a\",\"b\"]");
    assertThat(answer.path("demands").asInt()).isZero();
  }

  @Test
  void aRefusedLspIsReportedAndTheOthersStillCount() throws IOException {
    Run run = whatIf("big,fd00::1,fd00::2,1T,,\nsmall,fd00::1,fd00::3,1M,,\n");
    assertThat(run.out).contains("1 LSP", "REFUSED: LSP big: ");
    assertThat(run.status).isEqualTo(1);
    whatIf("lost,10.0.0.1,10.0.0.99,1M,,\n").assertRefused("lsps.csv: LSP 'lost'");
  }
}
