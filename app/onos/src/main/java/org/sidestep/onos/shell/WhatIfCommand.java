package org.sidestep.onos.shell;

import java.util.List;
import java.util.function.BiConsumer;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.WhatIfAnswer;

/** {@code sidestep-whatif}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-whatif",
    description = "Predicts the loads and losses that failures would cause")
public final class WhatIfCommand extends ApiCommand {
  @Option(
      name = "--fail",
      multiValued = true,
      description = "A link, node:NAME or srlg:NAME, or several joined by +; may be repeated")
  @Completion(LinkCompleter.class)
  private @Nullable List<String> fail;

  @Option(name = "--sweep", description = "The failures to go through: link, node or srlg")
  private @Nullable String sweep;

  @Option(name = "--growth", description = "Grow the demands by a share or by a factor")
  private @Nullable String growth;

  @Option(name = "--max-utilization", description = "Say whether any link is fuller than this")
  private @Nullable String limit;

  @Option(name = "--replanned", description = "Look after the controller has re-planned")
  private boolean replanned;

  @Option(name = "--configured", description = "Take the configured demands, not the measured")
  private boolean configured;

  public WhatIfCommand() {
    super("whatif", WhatIfAnswer.class);
  }

  @Override
  void parameters(BiConsumer<String, @Nullable Object> parameter) {
    parameter.accept("fail", fail);
    parameter.accept("sweep", sweep);
    parameter.accept("growth", growth);
    parameter.accept("maxUtilization", limit);
    parameter.accept("replanned", replanned);
    parameter.accept("demands", configured ? "configured" : null);
  }
}
