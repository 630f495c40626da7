package org.sidestep.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.UUID;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.plan.SavedPlan;

/** The file that a plan is saved to. It is checked before the search, and replaced in one step. */
final class PlanOutput {
  private final Path file;

  /** Whether it is a pipe or a device, which cannot be replaced. */
  private final boolean special;

  PlanOutput(Path given, List<Path> inputs) throws IOException {
    boolean exists = Files.exists(given);
    special = exists && !Files.isRegularFile(given);
    file = exists && !special ? given.toRealPath() : given.toAbsolutePath();
    refuse(Files.isDirectory(file), given, "is a directory");
    refuse(exists && !Files.isWritable(file), given, "is not writable");
    Path directory = file.resolveSibling("");
    refuse(
        !special && !(Files.isDirectory(directory) && Files.isWritable(directory)),
        given,
        "cannot be written, as " + directory + " is not a writable directory");
    for (Path input : inputs) {
      refuse(exists && Files.isSameFile(file, input), given, "would overwrite the input");
    }
  }

  void write(SavedPlan plan) throws IOException {
    if (special) {
      Files.writeString(file, plan.text());
      return;
    }
    Path draft = file.resolveSibling(".sidestep-" + UUID.randomUUID());
    try {
      Files.writeString(draft, plan.text(), StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static void refuse(boolean wrong, Path given, String cause) {
    if (wrong) {
      throw new InvalidInputException("--save " + given + " " + cause);
    }
  }
}
