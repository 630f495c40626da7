package org.sidestep.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.UUID;
import org.sidestep.engine.model.InvalidInputException;

/** A file that a command writes. It is checked before the work, and replaced in one step. */
final class OutputFile {
  private final Path file;

  /** Whether it is a pipe or a device, which cannot be replaced. */
  private final boolean special;

  OutputFile(String option, Path given, List<Path> inputs) throws IOException {
    String name = option + " " + given;
    boolean exists = Files.exists(given);
    special = exists && !Files.isRegularFile(given);
    file = exists && !special ? given.toRealPath() : given.toAbsolutePath();
    refuse(Files.isDirectory(file), name, "is a directory");
    refuse(exists && !Files.isWritable(file), name, "is not writable");
    Path directory = file.resolveSibling("");
    refuse(
        !special && !(Files.isDirectory(directory) && Files.isWritable(directory)),
        name,
        "cannot be written, as " + directory + " is not a writable directory");
    for (Path input : inputs) {
      refuse(
          exists && Files.exists(input) && Files.isSameFile(file, input),
          name,
          "would overwrite the input");
    }
  }

  void write(String text) throws IOException {
    if (special) {
      Files.writeString(file, text);
      return;
    }
    Path draft = file.resolveSibling(".sidestep-" + UUID.randomUUID());
    try {
      Files.writeString(draft, text, StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static void refuse(boolean wrong, String name, String cause) {
    if (wrong) {
      throw new InvalidInputException(name + " " + cause);
    }
  }
}
