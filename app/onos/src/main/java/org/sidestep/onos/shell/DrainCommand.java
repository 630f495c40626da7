package org.sidestep.onos.shell;

import java.util.List;
import java.util.Map;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.api.answer.DrainsAnswer;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-drain}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-drain",
    description = "Moves traffic off a link or switch, or lists what is drained")
public final class DrainCommand extends ApiCommand {
  @Argument(name = "what", description = "A link or a switch")
  @Completion(DrainCompleter.class)
  private @Nullable String name;

  @Option(name = "--dry-run", description = "Only show what would change")
  private boolean dryRun;

  @Option(name = "--force", description = "Go ahead though some traffic has no other way")
  private boolean force;

  public DrainCommand() {
    super("drains", DrainAnswer.class);
  }

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    if (name == null && (dryRun || force)) {
      throw new InvalidInputException("name the link or switch to drain");
    }
    return name == null
        ? service.get("drains", query)
        : service.handle(
            "PUT",
            "drains/" + name,
            Map.of(
                "dryRun", List.of(String.valueOf(dryRun)), "force", List.of(String.valueOf(force))),
            "");
  }

  @Override
  Class<? extends Answer> type() {
    return name == null ? DrainsAnswer.class : super.type();
  }
}
