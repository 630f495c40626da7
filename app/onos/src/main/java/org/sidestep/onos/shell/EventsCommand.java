package org.sidestep.onos.shell;

import java.util.function.BiConsumer;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.EventsAnswer;

/** {@code sidestep-events}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-events",
    description = "Lists what Sidestep has lately noticed and done")
public final class EventsCommand extends ApiCommand {
  @Option(name = "--limit", description = "How many of the latest events to show (default: 100)")
  private @Nullable String limit;

  public EventsCommand() {
    super("events", EventsAnswer.class);
  }

  @Override
  void parameters(BiConsumer<String, @Nullable Object> parameter) {
    parameter.accept("limit", limit);
  }
}
