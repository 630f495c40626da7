package org.sidestep.planner.read;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sidestep.api.text.Text;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Reads tokens, private keys and certificates. Each method throws {@link InvalidInputException}
 * with one line that names the file and the cause. No message quotes what a file holds.
 */
public final class SecretFiles {
  private SecretFiles() {}

  /** Passes a secret file's text to a parser, without the white space round it. */
  public static <T> T word(Path file, Function<String, T> parser, Consumer<String> warnings) {
    return secret(file, text -> parser.apply(Entry.trim(text)), warnings);
  }

  /** Passes a file's text to a parser, and warns if every user may read the file. */
  public static <T> T secret(Path file, Function<String, T> parser, Consumer<String> warnings) {
    T secret = parse(file, parser);
    if (isPublic(file)) {
      warnings.accept(Text.printable(file + ": every user may read this secret; use chmod 600"));
    }
    return secret;
  }

  /**
   * Passes a file's text to a parser. A warning about the encoding would quote it, so is dropped.
   */
  public static <T> T parse(Path file, Function<String, T> parser) {
    return TextFile.parse(file, List.of(), warning -> {}, (text, notes) -> parser.apply(text));
  }

  private static boolean isPublic(Path file) {
    try {
      return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ);
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }
}
