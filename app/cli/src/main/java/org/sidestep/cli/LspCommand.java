package org.sidestep.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Manages LSPs. */
@Command(name = "lsp", hidden = true)
final class LspCommand implements Callable<Integer> {
  private final Terminal terminal;

  static CommandLine create(Terminal terminal) {
    return new CommandLine(new LspCommand(terminal));
  }

  private LspCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    terminal.note("lsp is not available in this version");
    return Exit.BAD_INPUT;
  }
}
