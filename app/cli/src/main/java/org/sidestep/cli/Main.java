package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import org.sidestep.engine.model.InvalidInputException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses the arguments, runs a subcommand and turns what goes wrong into a line and a status. */
@Command(
    name = "sidestep",
    description =
        "Keeps traffic flowing through link failures and congestion on OpenFlow 1.3 networks.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "",
      "'sidestep COMMAND --help' describes a command.",
      "Exit status: 0 done, 1 the answer is no, 2 bad input or no controller."
    })
public final class Main {
  @Mixin final Help help = new Help();

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private Main() {}

  public static void main(String[] args) {
    System.exit(run(Terminal.system(), args));
  }

  static int run(Terminal terminal, String... args) {
    CommandLine line =
        new CommandLine(new Main())
            .addSubcommand(new InspectCommand(terminal))
            .addSubcommand(new PlanCommand(terminal))
            .addSubcommand(new VerifyCommand(terminal))
            .addSubcommand(new WhatIfCommand(terminal))
            .addSubcommand(new ServeCommand(terminal))
            .addSubcommand(new LiveCommand.Status(terminal))
            .addSubcommand(new LiveCommand.Links(terminal))
            .addSubcommand(new LiveCommand.Detours(terminal))
            .addSubcommand(new LiveCommand.Routes(terminal))
            .addSubcommand(new TraceCommand(terminal))
            .addSubcommand(new LiveCommand.Events(terminal))
            .addSubcommand(LspCommand.create(terminal))
            .addSubcommand(DemoCommand.create())
            .addSubcommand(ExperimentCommand.create(terminal))
            .addSubcommand(new BenchCommand(terminal))
            .setExpandAtFiles(false)
            .setOut(new PrintWriter(terminal.out()))
            .setErr(terminal.err())
            .setParameterExceptionHandler((e, given) -> misuse(terminal, e))
            .setExecutionExceptionHandler((e, command, parsed) -> failure(terminal, e));
    line.getSubcommands().values().stream()
        .filter(command -> !(command.getCommand() instanceof DemoCommand))
        .forEach(command -> command.addMixin("help", new Help()));
    line.getCommandSpec().versionProvider(Main::version);
    try {
      return line.execute(args);
    } catch (OutOfMemoryError e) {
      terminal.note("out of memory; allow more, as in SIDESTEP_JAVA_OPTS=-Xmx8g");
      return Exit.BAD_INPUT;
    }
  }

  private static String[] version() throws IOException {
    try (InputStream in = requireNonNull(Main.class.getResourceAsStream("version.txt"))) {
      return new String[] {"sidestep " + new String(in.readAllBytes(), UTF_8).strip()};
    }
  }

  private static int misuse(Terminal terminal, ParameterException e) {
    CommandLine command = e.getCommandLine();
    String cause = String.valueOf(e.getMessage());
    if (e instanceof UnmatchedArgumentException) {
      UnmatchedArgumentException unmatched = (UnmatchedArgumentException) e;
      String kind = command.getParent() == null ? "unknown command" : "unexpected argument";
      cause =
          (unmatched.isUnknownOption() ? "unknown option" : kind)
              + (" '" + unmatched.getUnmatched().get(0) + "'");
    }
    terminal.note(
        RestClient.withoutCredentials(cause)
            + ("; see '" + command.getCommandSpec().qualifiedName() + " --help'"));
    return Exit.BAD_INPUT;
  }

  private static int failure(Terminal terminal, Exception e) {
    String cause = String.valueOf(e.getMessage());
    if (e instanceof InvalidInputException) {
      terminal.note(cause);
      return Exit.BAD_INPUT;
    }
    if (e instanceof IOException && cause.contains("Broken pipe")) {
      return Exit.BROKEN_PIPE;
    }
    if (e instanceof IOException) {
      terminal.note("input or output failed: " + cause);
      return Exit.BAD_INPUT;
    }
    terminal.note("internal error; please report it with the lines below");
    terminal.err().println(Throwables.getStackTraceAsString(e));
    return Exit.INTERNAL_ERROR;
  }

  static final class Help {
    @Option(
        names = {"-h", "--help"},
        usageHelp = true,
        description = "Show this help.")
    boolean wanted;
  }
}
