package org.sidestep.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.sidestep.cli.process.Child;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Hands over to the Mininet demo. Every argument, {@code --help} too, is the script's. */
@Command(name = "demo", description = "Cut links in Mininet and watch traffic survive.")
final class DemoCommand implements Callable<Integer> {
  @Parameters private List<String> arguments = new ArrayList<>();

  private DemoCommand() {}

  @Override
  public Integer call() throws IOException, InterruptedException {
    return Child.run(Child.script("demo", arguments).inheritIO());
  }

  static CommandLine create() {
    return new CommandLine(new DemoCommand())
        .setUnmatchedOptionsArePositionalParams(true)
        .setStopAtPositional(true);
  }
}
