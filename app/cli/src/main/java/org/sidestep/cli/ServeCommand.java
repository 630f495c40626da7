package org.sidestep.cli;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.sidestep.embedded.EmbeddedController;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.InvalidInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the embedded controller until the process is told to stop. */
@Command(name = "serve", description = "Run the embedded OpenFlow 1.3 controller.")
final class ServeCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Option(
      names = "--openflow",
      paramLabel = "HOST:PORT",
      description = "Where switches connect (default: ${DEFAULT-VALUE}).")
  private String openflow = "127.0.0.1:6653";

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "Where the REST API listens, with no login (default: ${DEFAULT-VALUE}).")
  private String http = "127.0.0.1:8181";

  @Option(
      names = "--topology",
      paramLabel = "FILE",
      description = "Names, costs and capacities for the switches and links that are found.")
  private @Nullable Path topology;

  @Option(
      names = "--default-capacity",
      paramLabel = "RATE",
      description =
          "The capacity of links that have none in the file, such as 10M (default: the port's speed).")
  private @Nullable String defaultCapacity;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description =
          "The state directory. It is created and checked for writing, but stays empty: a restarted controller recovers everything from the switches.")
  private @Nullable Path state;

  @Mixin private final DetourOptions detours = new DetourOptions();

  ServeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    InetSocketAddress switches = Addresses.parse("--openflow", openflow);
    InetSocketAddress api = Addresses.parse("--http", http);
    Settings settings = settings();
    if (state != null) {
      checkState(state);
    }
    try (EmbeddedController controller = EmbeddedController.start(switches, api, settings)) {
      Thread stop = new Thread(() -> stop(controller), "sidestep-stop");
      Runtime.getRuntime().addShutdownHook(stop);
      try {
        terminal.print(
            String.format(
                "listening openflow=%s http=%s%n",
                Addresses.format(controller.openflowAddress()),
                Addresses.format(controller.httpAddress())));
        new CountDownLatch(1).await();
      } finally {
        Runtime.getRuntime().removeShutdownHook(stop);
      }
    }
    return Exit.DONE;
  }

  private Settings settings() {
    Settings.Builder settings =
        Settings.builder()
            .defaultCapacity(Values.parse("--default-capacity", defaultCapacity, Bandwidth::parse))
            .detours(detours.settings());
    if (topology != null) {
      settings.inventory(Inventory.of(terminal.readTopology(topology)));
    }
    return settings.build();
  }

  /** A signal is the normal way to end, so the status is 0 and not the JVM's 128 + signal. */
  private void stop(EmbeddedController controller) {
    controller.close();
    terminal.note("stopped; the switches keep their rules");
    Runtime.getRuntime().halt(Exit.DONE);
  }

  private static void checkState(Path directory) {
    String prefix = "--state " + directory + ": ";
    if (Files.exists(directory) && !Files.isDirectory(directory)) {
      throw new InvalidInputException(prefix + "not a directory");
    }
    try {
      if (!Files.isDirectory(directory)) {
        Files.createDirectories(directory);
      }
      Files.delete(Files.createTempFile(directory, "check", null));
    } catch (AccessDeniedException e) {
      throw new InvalidInputException(prefix + "permission denied", e);
    } catch (IOException e) {
      throw new InvalidInputException(prefix + "cannot write " + e.getMessage(), e);
    }
  }
}
