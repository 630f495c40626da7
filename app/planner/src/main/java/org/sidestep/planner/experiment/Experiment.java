package org.sidestep.planner.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import java.util.function.Consumer;

/** One experiment. To add another, implement this and name the class in {@link #all}. */
public interface Experiment {
  static ImmutableList<Experiment> all() {
    return ImmutableList.of(new BackupPaths());
  }

  /** Its name on the command line. */
  String name();

  /** One line for the help. */
  String description();

  /**
   * Gives the figures.
   *
   * @param quick whether to run a smaller version that takes seconds
   * @param progress gets a line now and then
   */
  ObjectNode run(boolean quick, Consumer<String> progress);

  /** A result of {@link #run} for people, ending in a newline. */
  String text(JsonNode result);
}
