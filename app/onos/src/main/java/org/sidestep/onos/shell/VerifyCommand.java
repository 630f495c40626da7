package org.sidestep.onos.shell;

import java.util.function.BiConsumer;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.VerifyAnswer;

/** {@code sidestep-verify}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-verify",
    description = "Checks the rules that the switches report under every failure of the protection")
public final class VerifyCommand extends ApiCommand {
  @Option(name = "--failures", description = "How many failures at once (default: 1)")
  private @Nullable String failures;

  public VerifyCommand() {
    super("verify", VerifyAnswer.class);
  }

  @Override
  void parameters(BiConsumer<String, @Nullable Object> parameter) {
    parameter.accept("failures", failures);
  }
}
