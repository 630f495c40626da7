package org.sidestep.onos.shell;

import java.util.function.BiConsumer;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.RoutesAnswer;

/** {@code sidestep-routes}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-routes",
    description = "Lists the primary and backup link of each switch for each destination")
public final class RoutesCommand extends ApiCommand {
  @Option(name = "--node", description = "Only the entries of this switch")
  @Completion(NodeCompleter.class)
  private @Nullable String node;

  @Option(name = "--destination", description = "Only the entries for this destination switch")
  @Completion(NodeCompleter.class)
  private @Nullable String destination;

  public RoutesCommand() {
    super("routes", RoutesAnswer.class);
  }

  @Override
  void parameters(BiConsumer<String, @Nullable Object> parameter) {
    parameter.accept("node", node);
    parameter.accept("destination", destination);
  }
}
