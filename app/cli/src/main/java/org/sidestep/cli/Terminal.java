package org.sidestep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.sidestep.api.text.Text;
import org.sidestep.engine.model.Network;
import org.sidestep.planner.read.Topologies;
import picocli.CommandLine.Help.Ansi;

/**
 * A command's surroundings. Results go to one stream, and all else, a line at a time, to another.
 */
final class Terminal {
  private final Writer out;
  private final PrintWriter err;
  private final Map<String, String> environment;
  private final Set<String> warned = Collections.synchronizedSet(new LinkedHashSet<>());

  /** Whether the error stream is a terminal. */
  private final BooleanSupplier watched;

  Terminal(Writer out, Writer err, Map<String, String> environment) {
    this(out, err, environment, () -> false);
  }

  Terminal(Writer out, Writer err, Map<String, String> environment, BooleanSupplier watched) {
    this.watched = watched;
    this.out = out;
    this.err = new PrintWriter(err, true);
    this.environment = environment;
  }

  static Terminal system() {
    return new Terminal(
        writer(FileDescriptor.out),
        writer(FileDescriptor.err),
        System.getenv(),
        ProgressBar::errorStreamIsTerminal);
  }

  /** Unlike {@code System.out}, it reports a full disk or a closed pipe. */
  Writer out() {
    return out;
  }

  PrintWriter err() {
    return err;
  }

  Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
  }

  /** Only help has any, and only on a terminal. */
  Ansi colors() {
    return variable("NO_COLOR").isPresent() || variable("TERM").equals(Optional.of("dumb"))
        ? Ansi.OFF
        : Ansi.AUTO;
  }

  void print(String text) throws IOException {
    out.write(text);
    out.flush();
  }

  void note(String line) {
    err.println(Text.printable("sidestep: " + line));
  }

  /** Says a thing once, however many parts of a command notice it. */
  void warn(String line) {
    if (warned.add(line)) {
      note("warning: " + line);
    }
  }

  List<String> warnings() {
    return List.copyOf(warned);
  }

  ProgressBar progress(String name) {
    return new ProgressBar(name, err, watched.getAsBoolean());
  }

  Network readTopology(Path file) {
    return Topologies.read(file, this::warn);
  }

  private static Writer writer(FileDescriptor stream) {
    return new BufferedWriter(new OutputStreamWriter(new FileOutputStream(stream), UTF_8), 1 << 16);
  }
}
