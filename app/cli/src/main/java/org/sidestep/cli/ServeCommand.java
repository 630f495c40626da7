package org.sidestep.cli;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Tunable;
import org.sidestep.embedded.Access;
import org.sidestep.embedded.EmbeddedController;
import org.sidestep.embedded.FileStore;
import org.sidestep.embedded.Tls;
import org.sidestep.embedded.Token;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.store.Store;
import org.sidestep.planner.read.DemandFiles;
import org.sidestep.planner.read.Topologies;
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
      description = "Switches connect to this address (default: ${DEFAULT-VALUE}).")
  private String openflow = "127.0.0.1:6653";

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description =
          "The REST API listens at this address; beyond loopback it demands a token (default: ${DEFAULT-VALUE}).")
  private String http = "127.0.0.1:8181";

  @Option(
      names = "--topology",
      paramLabel = "FILE",
      description =
          "Gives the scope, and the names, costs and capacities of the switches and links.")
  private @Nullable Path topology;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "LSPs, drains and the plan are kept here across restarts.")
  private @Nullable Path state;

  @Option(
      names = "--demands",
      paramLabel = "FILE",
      description =
          "Gives the expected traffic between the topology's switches. The tables are balanced for it, and LSP admission leaves room for it.")
  private @Nullable Path demands;

  @Mixin private final TlsOptions tls = new TlsOptions();
  @Mixin private final TokenOption token = new TokenOption();
  @Mixin private final TunableOptions tunables = new TunableOptions(Tunable.ALL);

  ServeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    InetSocketAddress switches = Addresses.parse("--openflow", openflow);
    InetSocketAddress api = Addresses.parse("--http", http);
    Settings settings = settings();
    Optional<Tls> secure = tls.read(terminal);
    Optional<Token> given = token.read(terminal);
    boolean needsToken = given.isEmpty() && !api.getAddress().isLoopbackAddress();
    try (FileStore files = state == null ? null : open(state);
        OwnToken own = needsToken ? OwnToken.keptIn(state, terminal) : null;
        EmbeddedController controller =
            EmbeddedController.start(
                switches,
                api,
                settings,
                files == null ? Store.inMemory() : files,
                Access.of(own == null ? given : Optional.of(own.token()), secure))) {
      Thread stop = new Thread(() -> stop(controller, own), "sidestep-stop");
      Runtime.getRuntime().addShutdownHook(stop);
      try {
        if (own != null) {
          terminal.note("the REST API demands the token in " + own.file());
        }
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
    Settings.Builder settings = Settings.builder();
    if (topology != null) {
      Network network = Topologies.read(topology, terminal::warn, settings::scope);
      settings.inventory(Inventory.of(network));
      if (demands != null) {
        settings.demands(DemandFiles.read(demands, network, terminal::warn));
      }
    } else if (demands != null) {
      throw new InvalidInputException("--demands needs --topology, which names the switches");
    }
    return tunables.applyTo(settings.build());
  }

  /** A signal is the normal way to end, so the status is 0 and not the JVM's 128 + signal. */
  private void stop(EmbeddedController controller, @Nullable OwnToken own) {
    controller.close();
    if (own != null) {
      own.close();
    }
    terminal.note("stopped; the switches keep their rules");
    Runtime.getRuntime().halt(Exit.DONE);
  }

  private static FileStore open(Path directory) {
    try {
      return FileStore.open(directory);
    } catch (InvalidInputException e) {
      throw new InvalidInputException("--state: " + e.getMessage(), e);
    }
  }
}
