package org.sidestep.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Which controller a command asks. */
final class ControllerOption {
  private static final String DEFAULT = "http://127.0.0.1:8181";

  @Option(
      names = "--controller",
      paramLabel = "URL",
      description = {
        "The controller (default: $SIDESTEP_CONTROLLER, else " + DEFAULT + ").",
        "For ONOS, set SIDESTEP_USER and SIDESTEP_PASSWORD, or write http://USER:PASSWORD@HOST:PORT."
      })
  private @Nullable String url;

  @Mixin private final TokenOption token = new TokenOption();

  RestClient client(Terminal terminal) {
    return RestClient.of(
        url != null ? url : terminal.variable("SIDESTEP_CONTROLLER").orElse(DEFAULT),
        terminal.variable("SIDESTEP_USER"),
        terminal.variable("SIDESTEP_PASSWORD"),
        token.read(terminal));
  }
}
