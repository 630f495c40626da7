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
  public synchronized void update(int done, int total) {
    int percent = total <= 0 ? 100 : (int) Math.max(0, Math.min(100, 100L * done / total));
    int full = WIDTH * percent / 100;
    draw(name + " [" + "#".repeat(full) + "-".repeat(WIDTH - full) + "] " + percent + "%", "");
  }

  @Override
  public synchronized void close() {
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
