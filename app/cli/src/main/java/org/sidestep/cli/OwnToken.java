package org.sidestep.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import org.sidestep.embedded.Token;

/**
 * The token of a controller that needs one and was given none. It is put in a file that only its
 * owner can read, because standard error often ends up in a log.
 */
final class OwnToken implements AutoCloseable {
  private static final String PREFIX = "sidestep-token-";

  private final Token token;
  private final Path file;
  private final boolean temporary;

  private OwnToken(Token token, Path file, boolean temporary) {
    this.token = token;
    this.file = file;
    this.temporary = temporary;
  }

  /** One in the state directory serves every later start. With no directory, it serves this one. */
  static OwnToken keptIn(@Nullable Path state, Terminal terminal) throws IOException {
    Token fresh = Token.random();
    if (state == null) {
      return new OwnToken(fresh, write(Files.createTempFile(PREFIX, ""), fresh), true);
    }
    Path file = state.resolve("token");
    if (Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
      Path draft = write(Files.createTempFile(state, PREFIX, ""), fresh);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
    return new OwnToken(TokenOption.read(file, terminal), file, false);
  }

  private static Path write(Path file, Token token) throws IOException {
    try {
      return Files.writeString(
          file, token.text() + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    } catch (IOException e) {
      Files.delete(file);
      throw new IOException("cannot keep a token in " + file + ": " + e.getMessage(), e);
    }
  }

  Token token() {
    return token;
  }

  Path file() {
    return file;
  }

  /** A file that cannot be deleted does no harm, as its token opens nothing any more. */
  @Override
  public void close() {
    if (temporary) {
      file.toFile().delete();
    }
  }
}
