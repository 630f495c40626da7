package org.sidestep.onos.shell;

import java.util.List;
import java.util.Map;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.answer.PlanAnswer;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-apply}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-apply",
    description = "Puts a saved plan in force, or drops the plan")
public final class ApplyCommand extends ApiCommand {
  @Argument(
      name = "plan",
      description = "A file on this ONOS node that 'sidestep plan --save' wrote")
  private @Nullable String file;

  @Option(name = "--drop", description = "Instead, return to the scheme")
  private boolean drop;

  public ApplyCommand() {
    super("plan", PlanAnswer.class);
  }

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    if (drop == (file != null)) {
      throw new InvalidInputException("give either a plan file or --drop");
    }
    return file == null
        ? service.handle("DELETE", "plan", query, "")
        : withFile(file, plan -> service.handle("PUT", "plan", query, plan));
  }
}
