package org.sidestep.cli;

import com.google.common.collect.Lists;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.CommandResult;
import org.sidestep.api.Operation;
import org.sidestep.api.Parameter;
import org.sidestep.api.Query;
import org.sidestep.api.Shell;
import org.sidestep.planner.read.LspFiles;
import org.sidestep.planner.read.PlanFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.Spec;

/** The options and arguments that a command's description lists, and the means to run it. */
@Command
final class CommandOptions {
  private static final int PERCENT = 100;

  private final ApiCommand command;
  private final List<ArgSpec> options = new ArrayList<>();

  CommandOptions(ApiCommand command) {
    this.command = command;
  }

  @Spec(Spec.Target.MIXEE)
  void addTo(CommandSpec spec) {
    int position = 0;
    for (Parameter parameter : command.options()) {
      String help = parameter.help().replace("%", "%%");
      ArgSpec option;
      if (parameter.option().isEmpty()) {
        option =
            PositionalParamSpec.builder()
                .index(String.valueOf(position++))
                .arity(parameter.isRequired() ? "1" : "0..1")
                .required(parameter.isRequired())
                .type(type(parameter))
                .paramLabel(parameter.label())
                .description(help)
                .build();
      } else {
        OptionSpec.Builder named =
            OptionSpec.builder(parameter.option())
                .type(type(parameter))
                .paramLabel(parameter.label())
                .description(help);
        if (parameter.kind() == Parameter.ValueKind.LIST) {
          named.auxiliaryTypes(String.class);
        } else if (parameter.kind() == Parameter.ValueKind.TEXT && !parameter.choices().isEmpty()) {
          named.completionCandidates(parameter.choices());
        }
        option = named.build();
      }
      spec.add(option);
      options.add(option);
    }
  }

  Query given() {
    return command.read(Lists.transform(options, option -> option.<Object>getValue()));
  }

  /** Runs the command against a controller. */
  CommandResult run(Terminal terminal, ControllerOption controller) throws InterruptedException {
    try (RestShell shell = new RestShell(terminal, controller.client(terminal))) {
      return command.run(shell, given());
    }
  }

  private static Class<?> type(Parameter parameter) {
    switch (parameter.kind()) {
      case LIST:
        return List.class;
      case FLAG:
        return boolean.class;
      case WHOLE:
        return Integer.class;
      case FILE:
        return Path.class;
      default:
        return String.class;
    }
  }

  private final class RestShell implements Shell, AutoCloseable {
    private final Terminal terminal;
    private final RestClient client;

    /** Made only when it is needed, since finding out whether to show it takes a process. */
    private @Nullable ProgressBar bar;

    RestShell(Terminal terminal, RestClient client) {
      this.terminal = terminal;
      this.client = client;
    }

    @Override
    public Api.Reply send(
        Operation operation, String name, Map<String, List<String>> query, String body)
        throws InterruptedException {
      return client.call(operation, name, query, body);
    }

    @Override
    public Api.Reply upload(Operation operation, Map<String, List<String>> query, String file)
        throws InterruptedException {
      String body =
          operation.bodySchema().equals("SavedPlan")
              ? PlanFiles.read(Path.of(file), terminal::warn).text()
              : LspFiles.read(Path.of(file), terminal::warn).toString();
      return send(operation, "", query, body);
    }

    @Override
    public void progress(double done) {
      if (bar == null) {
        bar = terminal.progress(command.name());
      }
      bar.update((int) (PERCENT * done), PERCENT);
    }

    @Override
    public void close() {
      if (bar != null) {
        bar.close();
      }
    }
  }
}
