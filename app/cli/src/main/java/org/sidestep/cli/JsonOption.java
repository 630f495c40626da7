package org.sidestep.cli;

import java.io.IOException;
import java.util.function.Supplier;
import org.sidestep.api.Api;
import org.sidestep.api.CommandResult;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.Json;
import org.sidestep.api.text.Text;
import picocli.CommandLine.Option;

/** The choice between a result's JSON and its text. */
final class JsonOption {
  @Option(names = "--json", description = "Print the result as JSON.")
  private boolean json;

  boolean chosen() {
    return json;
  }

  void print(Terminal terminal, Object result, Supplier<String> text) throws IOException {
    terminal.print(json ? Json.pretty(result) + "\n" : text.get());
  }

  /** Prints a result or a refusal, and what it warns of. Gives the command's exit status. */
  int print(Terminal terminal, CommandResult result) throws IOException {
    Api.Reply reply = result.reply();
    Answer answer = result.answer();
    print(terminal, reply.body(), () -> Text.of(answer));
    Text.warnings(answer).forEach(terminal::warn);
    if (!reply.isOk()) {
      terminal.note(reply.failure().error());
    }
    return Exit.of(answer.isYes());
  }
}
