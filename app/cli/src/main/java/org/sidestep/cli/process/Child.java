package org.sidestep.cli.process;

import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.sidestep.engine.model.InvalidInputException;

/** Runs another process, which never outlives this one's orderly end. */
public final class Child {
  private Child() {}

  /** The project's directory, which the launcher passes in. */
  public static Path root() {
    return Path.of(System.getProperty("sidestep.root", "."));
  }

  /** One of the programs in mininet-scripts. */
  public static ProcessBuilder script(String name, List<String> arguments) {
    Path script = root().resolve("mininet-scripts").resolve(name);
    if (!Files.isExecutable(script)) {
      throw new InvalidInputException(script + " is missing or not executable");
    }
    return new ProcessBuilder(Lists.asList(script.toString(), arguments.toArray(new String[0])));
  }

  /** Gives the exit status. If we are told to stop, so is the child, and it may clean up first. */
  public static int run(ProcessBuilder command) throws IOException, InterruptedException {
    Process process = command.start();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(process)));
    return process.waitFor();
  }

  /** After Ctrl-C the child is stopping already, and a second signal would disturb it. */
  private static void stop(Process process) {
    process.onExit().completeOnTimeout(process, 2, TimeUnit.SECONDS).join().destroy();
    process.onExit().join();
  }
}
