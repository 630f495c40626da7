package org.sidestep.api;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The one description of an operator's command. It gives the routes, the CLI's subcommand, the
 * Karaf command, the OpenAPI paths and the page in the manual.
 */
public final class ApiCommand {
  /** In the order of the help and the manual. */
  public static final ImmutableList<ApiCommand> ALL =
      ImmutableList.<ApiCommand>builder()
          .addAll(NetworkCommands.all())
          .addAll(ChangeCommands.all())
          .addAll(LspCommands.all())
          .build();

  private final String name;
  private final String summary;
  private final List<Operation> operations;
  private List<Parameter> options;
  private Action action;
  private List<String> examples = List.of();
  private String synopsis = "";

  /** Makes a command's requests. It throws {@code InvalidInputException} if it cannot. */
  interface Action {
    CommandResult run(Shell shell, Query options) throws InterruptedException;
  }

  /** A command that passes its options to one operation. A name of two words puts it in a group. */
  ApiCommand(String name, Operation operation) {
    this(name, operation.summary(), operation);
  }

  /** A command that chooses among operations, as {@link #runs} says. */
  ApiCommand(String name, String summary, Operation... operations) {
    this.name = name;
    this.summary = summary;
    this.operations = List.of(operations);
    options = operations[0].parameters();
    action = (shell, given) -> operations[0].call(shell, given, "");
  }

  public static ApiCommand named(String name) {
    return ALL.stream().filter(command -> command.name.equals(name)).findAny().orElseThrow();
  }

  /** Gives the command options of its own, and the code that turns them into requests. */
  ApiCommand runs(Action code, Parameter... taken) {
    action = code;
    options = List.of(taken);
    return this;
  }

  /** Sets the command lines that end the CLI's help. */
  ApiCommand withExamples(String... lines) {
    examples = List.of(lines);
    return this;
  }

  /** Replaces the CLI's line of usage, after the command's name. */
  ApiCommand withSynopsis(String line) {
    synopsis = line;
    return this;
  }

  public String name() {
    return name;
  }

  public String karafName() {
    return "sidestep-" + name.replace(' ', '-');
  }

  public String summary() {
    return summary;
  }

  public List<Operation> operations() {
    return operations;
  }

  public List<Parameter> options() {
    return options;
  }

  public List<String> examples() {
    return examples;
  }

  /** Empty unless the usual line would mislead. */
  public String synopsis() {
    return synopsis;
  }

  /**
   * Takes what a shell has parsed for each of {@link #options}: null, a boolean, a list or any
   * other value.
   */
  public Query read(List<? extends @Nullable Object> parsed) {
    Map<String, List<String>> values = new HashMap<>();
    for (int i = 0; i < options.size(); i++) {
      Parameter option = options.get(i);
      Object value = parsed.get(i);
      if (value instanceof List) {
        values.put(option.name(), Lists.transform((List<?>) value, String::valueOf));
      } else if (value != null && !value.equals(false)) {
        values.put(
            option.name(), List.of(value.equals(true) ? option.flagValue() : value.toString()));
      }
    }
    return new Query(options, values, "");
  }

  /** Throws {@code InvalidInputException} for bad options, and for any error but a refusal. */
  public CommandResult run(Shell shell, Query given) throws InterruptedException {
    return action.run(shell, given);
  }
}
