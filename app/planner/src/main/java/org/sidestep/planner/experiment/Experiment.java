package org.sidestep.planner.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.Path;
import org.sidestep.planner.study.Setup;
import org.sidestep.planner.study.Study;

/** One experiment. To add another, implement this and name the class in {@link #all}. */
public interface Experiment {
  static ImmutableList<Experiment> all() {
    return ImmutableList.<Experiment>builder()
        .add(new BackupPaths())
        .addAll(Lists.transform(Study.all(), Simulated::new))
        .build();
  }

  /** Its name on the command line. */
  String name();

  /** One line for the help. */
  String description();

  /** Whether it runs in the simulator. Any other has fixed seeds and writes no files. */
  default boolean simulated() {
    return false;
  }

  /** Gives the figures, and puts any files under {@code out}. */
  ObjectNode run(Setup setup, Path out) throws IOException;

  /** A result of {@link #run} for people, ending in a newline. */
  String text(JsonNode result);
}
