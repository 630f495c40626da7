package org.sidestep.cli;

import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sidestep.embedded.Token;
import org.sidestep.planner.read.SecretFiles;
import picocli.CommandLine.Option;

/** The embedded controller's token. It is never an argument, which other users could see. */
final class TokenOption {
  private static final String VARIABLE = "SIDESTEP_TOKEN";

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "Holds the token of the embedded REST API (default: $" + VARIABLE + ").")
  private @Nullable Path file;

  Optional<Token> read(Terminal terminal) {
    return file != null
        ? Optional.of(read(file, terminal))
        : Values.parse(
            VARIABLE, terminal.variable(VARIABLE).map(String::strip).orElse(null), Token::of);
  }

  static Token read(Path file, Terminal terminal) {
    return SecretFiles.word(file, Token::of, terminal::warn);
  }
}
