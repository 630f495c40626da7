package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;

/** What all commands have in common: help, suggestions, completion and settings files. */
class UsageTest {
  @TempDir Path directory;

  private static Terminal terminal(Map<String, String> environment) {
    return new Terminal(new StringWriter(), new StringWriter(), environment);
  }

  static Stream<CommandLine> withMembers(CommandLine command) {
    return Stream.concat(
        Stream.of(command),
        command.getSubcommands().values().stream().flatMap(UsageTest::withMembers));
  }

  @Test
  void everyCommandsHelpEndsInExamples() {
    assertThat(withMembers(Main.commandLine(terminal(Map.of()))))
        .filteredOn(c -> !c.getCommandSpec().usageMessage().hidden())
        .filteredOn(c -> !(c.getCommand() instanceof DemoCommand))
        .allSatisfy(
            c -> assertThat(c.getUsageMessage()).contains("--help", "Examples:\n  sidestep "));
  }

  @Test
  void everyExampleParses() {
    for (String example : Examples.ALL) {
      String[] arguments = example.replaceFirst(" [|>] .*", "").split(" ");
      assertThat(Main.commandLine(terminal(Map.of())).parseArgs(arguments).hasSubcommand())
          .isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "stauts, status",
    "export netcgf, netcfg",
    "inspect x --jsn, --json",
    "plan --shceme=sbr, --scheme",
    "plan x --scheme srb, sbr",
    "serve --openflow 0 --http 0 --detours allways, always",
    "experiment backup-path, backup-paths"
  })
  void aSlipGetsASuggestion(String line, String meant) {
    Run.of(line.split(" ")).assertRefused("did you mean '" + meant + "'?");
  }

  @Test
  void noColorIsHonoured() {
    assertThat(Main.commandLine(terminal(Map.of())).getColorScheme().ansi()).isEqualTo(Ansi.AUTO);
    assertThat(Main.commandLine(terminal(Map.of("NO_COLOR", "1"))).getColorScheme().ansi())
        .isEqualTo(Ansi.OFF);
  }

  @ParameterizedTest
  @CsvSource({
    "insp, inspect",
    "export ne, netcfg",
    "serve --sett, --settings",
    "plan --protect s, srlg"
  })
  void bashCompletes(String typed, String completed) throws Exception {
    Path script = Files.writeString(directory.resolve("script"), Run.of("completion").out);
    String ask =
        "source \"$0\"; COMP_LINE=\"sidestep $1\"; COMP_WORDS=($COMP_LINE);"
            + " COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _complete_sidestep; echo ${COMPREPLY[*]}";
    Process bash = new ProcessBuilder("bash", "-c", ask, script.toString(), typed).start();
    assertThat(new String(bash.getInputStream().readAllBytes(), UTF_8)).isEqualTo(completed + "\n");
  }

  /** Each run stops at its last check, on a state directory that is the settings file itself. */
  private Run serve(String settings, String... more) throws IOException {
    Path file = directory.resolve("a #1");
    Files.writeString(file, settings.replace("~", "\r\n").replace('`', '"'), UTF_16);
    List<String> line = List.of("serve", "--openflow", "0", "--http", "0", "--settings", file + "");
    return Run.of(Stream.concat(line.stream(), Stream.of(more)).toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[sidestep]~# A comment~Hold_Down = 1,5 s ; why~state: `a #1`~",
        "--hold-down 1.5s~--state='a #1'",
        "{`holdDown`: 1.5, `detour-limit`: 2.0, `topology`: null, `state`: `a #1`,}"
      })
  void aSettingsFileGivesOptionsAndItsPathsBeginBesideIt(String settings) throws IOException {
    serve(settings).assertRefused(directory.resolve("a #1") + " is not a directory");
  }

  @Test
  void theCommandLineWins() throws IOException {
    serve("state = a #1~overload = x", "--overload", "90%", "--state", Run.topology("ring"))
        .assertRefused("ring.json is not a directory");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      value = {
        "~overlaod = 1 | line 2, column 1: unknown setting 'overlaod'; did you mean 'overload'?",
        "~hold-down = soon | line 2, column 1: --hold-down: 'soon' is not a time",
        "~detour-limit = x | line 2, column 1: --detour-limit: 'x' is not",
        "overload = 1~overload = 2 | line 2, column 1: 'overload' is set twice",
        "overload = | line 1, column 1: 'overload' has no value",
        "overload | line 1, column 1: expected 'key = value'",
        "{`overload`: {}} | line 1, column 2: 'overload' must be a number"
      })
  void aBadSettingIsRefusedWithItsPlace(String settings, String cause) throws IOException {
    serve(settings, "--state", Run.topology("ring"))
        .assertRefused(directory.resolve("a #1") + ": " + cause);
  }
}
