package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.sidestep.engine.model.InvalidInputException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.RunLast;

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
  private static final int MOST_OPTIONS_IN_SYNOPSIS = 6;

  @Mixin final Help help = new Help();

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private final Terminal terminal;
  private final SettingsOption settings = new SettingsOption();

  private Main(Terminal terminal) {
    this.terminal = terminal;
  }

  public static void main(String[] args) {
    System.exit(run(Terminal.system(), args));
  }

  static int run(Terminal terminal, String... args) {
    try {
      return commandLine(terminal).execute(args);
    } catch (OutOfMemoryError e) {
      terminal.note("out of memory; allow more, as in SIDESTEP_JAVA_OPTS=-Xmx8g");
      return Exit.BAD_INPUT;
    }
  }

  static CommandLine commandLine(Terminal terminal) {
    Main main = new Main(terminal);
    CommandLine line =
        new CommandLine(main)
            .addSubcommand(new InspectCommand(terminal))
            .addSubcommand(new PlanCommand(terminal))
            .addSubcommand(new VerifyCommand(terminal))
            .addSubcommand(new WhatIfCommand(terminal))
            .addSubcommand(new ServeCommand(terminal));
    LiveCommand.addAll(terminal, line)
        .addSubcommand(ExportCommand.create(terminal))
        .addSubcommand(DemoCommand.create())
        .addSubcommand(ExperimentCommand.create(terminal))
        .addSubcommand(new BenchCommand(terminal))
        .addSubcommand(new CompletionCommand(terminal))
        .setExpandAtFiles(false)
        .setOut(new PrintWriter(terminal.out()))
        .setErr(terminal.err())
        .setColorScheme(CommandLine.Help.defaultColorScheme(terminal.colors()))
        .setExecutionStrategy(main::execute)
        .setParameterExceptionHandler((e, given) -> main.refuse(Mistakes.describe(e)))
        .setExecutionExceptionHandler((e, command, parsed) -> main.failure(e, command));
    requireNonNull(line.getSubcommands().get("serve")).addMixin("settings", main.settings);
    line.getCommandSpec().versionProvider(Main::version);
    addHelp(line);
    return line;
  }

  private static void addHelp(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    if (spec.findOption("--help") == null && !(command.getCommand() instanceof DemoCommand)) {
      command.addMixin("help", new Help());
    }
    spec.usageMessage()
        .sortOptions(false)
        .abbreviateSynopsis(spec.options().size() > MOST_OPTIONS_IN_SYNOPSIS);
    Examples.addTo(spec);
    command.getSubcommands().values().stream().distinct().forEach(Main::addHelp);
  }

  /** Settings from a file are parsed as if they had been typed. */
  private int execute(ParseResult parsed) {
    Integer helped = CommandLine.executeHelpRequest(parsed);
    if (helped != null) {
      return helped;
    }
    CommandLine command = requireNonNull(Iterables.getLast(parsed.asCommandLineList()));
    if (!(command.getCommand() instanceof Callable)) {
      terminal.err().print(command.getUsageMessage(Ansi.OFF));
      terminal.err().flush();
      return Exit.BAD_INPUT;
    }
    List<String> arguments = new ArrayList<>(parsed.originalArgs());
    try {
      if (!arguments.addAll(1, settings.arguments(terminal, command.getParseResult()))) {
        return new RunLast().execute(parsed);
      }
    } catch (InvalidInputException e) {
      return failure(e, command);
    }
    CommandLine root = parsed.commandSpec().commandLine();
    return new RunLast().execute(root.parseArgs(arguments.toArray(new String[0])));
  }

  private static String[] version() throws IOException {
    try (InputStream in = requireNonNull(Main.class.getResourceAsStream("version.txt"))) {
      return new String[] {"sidestep " + new String(in.readAllBytes(), UTF_8).strip()};
    }
  }

  private int refuse(String cause) {
    terminal.note(settings.locate(cause));
    return Exit.BAD_INPUT;
  }

  private int failure(Exception thrown, CommandLine command) {
    Throwable e =
        thrown instanceof UncheckedIOException ? requireNonNull(thrown.getCause()) : thrown;
    String cause = String.valueOf(e.getMessage());
    if (e instanceof InvalidInputException) {
      return refuse(Mistakes.withChoice(cause, command));
    }
    if (e instanceof AccessDeniedException) {
      return refuse(cause + ": permission denied");
    }
    if (e instanceof NoSuchFileException) {
      return refuse(cause + ": no such file or directory");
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
