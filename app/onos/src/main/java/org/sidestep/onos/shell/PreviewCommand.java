package org.sidestep.onos.shell;

import java.util.List;
import java.util.function.BiConsumer;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.PreviewAnswer;

/** {@code sidestep-preview}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-preview",
    description = "Says what a scope would take, protect and conflict with")
public final class PreviewCommand extends ApiCommand {
  @Option(
      name = "--take",
      multiValued = true,
      description =
          "A SWITCH or SWITCH/PORT to take; may be repeated. By default, all that is not left")
  private @Nullable List<String> take;

  @Option(
      name = "--leave",
      multiValued = true,
      description = "A SWITCH or SWITCH/PORT to leave alone; may be repeated")
  private @Nullable List<String> leave;

  public PreviewCommand() {
    super("preview", PreviewAnswer.class);
  }

  @Override
  void parameters(BiConsumer<String, @Nullable Object> parameter) {
    parameter.accept("take", take);
    parameter.accept("leave", leave);
  }
}
