package org.sidestep.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.lang.ProcessBuilder.Redirect;
import org.sidestep.planner.study.Setup;

/** One line that fills up and is wiped at the end. Anywhere but on a terminal it shows nothing. */
final class ProgressBar implements Setup.Progress, AutoCloseable {
  private static final int WIDTH = 30;

  private final String name;
  private final PrintWriter err;
  private final boolean visible;
  private String shown = "";

  ProgressBar(String name, PrintWriter err, boolean visible) {
    this.name = name;
    this.err = err;
    this.visible = visible;
  }

  /** Java's console speaks only for standard input and output, so a child is asked. */
  static boolean errorStreamIsTerminal() {
    try {
      ProcessBuilder test = new ProcessBuilder("test", "-t", "2");
      return test.redirectError(Redirect.INHERIT).start().onExit().join().exitValue() == 0;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void update(int done, int total) {
    int full = WIDTH * done / total;
    String bar = "#".repeat(full) + "-".repeat(WIDTH - full);
    draw(name + " [" + bar + "] " + 100L * done / total + "%", "");
  }

  @Override
  public void close() {
    if (!shown.isEmpty()) {
      draw(" ".repeat(shown.length()), "\r");
    }
  }

  private void draw(String line, String end) {
    if (visible && !line.equals(shown)) {
      shown = line;
      err.print("\r" + line + end);
      err.flush();
    }
  }
}
