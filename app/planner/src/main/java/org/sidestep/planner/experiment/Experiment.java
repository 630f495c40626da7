package org.sidestep.planner.experiment;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.Path;
import org.sidestep.planner.study.Setup;
import org.sidestep.planner.study.Study;

/** One experiment. To add another, implement this and name the class in {@link #all}. */
public interface Experiment {
  /** The command line's options that not every experiment has a use for. */
  ImmutableSet<String> OPTIONS = ImmutableSet.of("--out", "--seed", "--t1", "--t2", "--data");

  static ImmutableList<Experiment> all() {
    return ImmutableList.<Experiment>builder()
        .add(new BackupPathExperiment())
        .addAll(Lists.transform(Study.all(), Simulated::new))
        .add(new NlbComparison(), new Repetita())
        .build();
  }

  /** Its name on the command line. */
  String name();

  /** One line for the help. */
  String description();

  /** Those of the {@link #OPTIONS} that it heeds. With none, it has fixed seeds and no files. */
  default ImmutableSet<String> options() {
    return ImmutableSet.of();
  }

  /** Gives the figures, and puts any files under {@code out}. */
  Result run(Setup setup, Path out) throws IOException;

  /** What a run found. Jackson maps it to the command's JSON. */
  interface Result {
    /** The same for people, ending in a newline. */
    String text();
  }
}
