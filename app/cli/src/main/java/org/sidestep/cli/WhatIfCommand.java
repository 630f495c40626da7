package org.sidestep.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** Predicts what failures would do. */
@Command(name = "whatif", hidden = true)
final class WhatIfCommand implements Callable<Integer> {
  private final Terminal terminal;

  WhatIfCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    terminal.note("whatif is not available in this version");
    return Exit.BAD_INPUT;
  }
}
