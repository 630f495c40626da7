package org.sidestep.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** The choice between a result's JSON and its text. */
final class JsonOption {
  @Option(names = "--json", description = "Print the result as JSON.")
  private boolean json;

  boolean chosen() {
    return json;
  }

  void print(Terminal terminal, JsonNode result, Supplier<String> text) throws IOException {
    terminal.print(json ? result.toPrettyString() + "\n" : text.get());
  }
}
