package org.sidestep.onos.shell;

import java.util.List;
import java.util.Map;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.Api;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-undrain}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-undrain",
    description = "Lets traffic return to a drained link or switch")
public final class UndrainCommand extends ApiCommand {
  @Argument(name = "what", required = true, description = "A link or a switch")
  @Completion(UndrainCompleter.class)
  private String name = "";

  @Option(name = "--dry-run", description = "Only show what would change")
  private boolean dryRun;

  public UndrainCommand() {
    super("drains", DrainAnswer.class);
  }

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    return service.handle(
        "DELETE", "drains/" + name, Map.of("dryRun", List.of(String.valueOf(dryRun))), "");
  }
}
