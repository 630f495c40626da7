package org.sidestep.onos.shell;

import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Api;
import org.sidestep.api.answer.LspChangesAnswer;
import org.sidestep.onos.SidestepService;

/** {@code sidestep-lsp-apply}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-lsp-apply",
    description = "Makes the LSPs those of a file, removing all others; or changes nothing")
public final class LspApplyCommand extends ApiCommand {
  @Argument(
      name = "file",
      required = true,
      description = "A JSON file on this ONOS node: {\"lsps\": [...]}")
  private String file = "";

  @Option(name = "--dry-run", description = "Only say what would change")
  private boolean dryRun;

  public LspApplyCommand() {
    super("lsps", LspChangesAnswer.class);
  }

  @Override
  void parameters(BiConsumer<String, @Nullable Object> parameter) {
    parameter.accept("dryRun", dryRun);
  }

  @Override
  Api.Reply send(SidestepService service, Map<String, List<String>> query) {
    return withFile(file, wanted -> service.handle("PUT", "lsps", query, wanted));
  }
}
