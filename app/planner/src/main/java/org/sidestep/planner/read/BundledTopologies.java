package org.sidestep.planner.read;

import java.nio.file.Path;
import org.sidestep.engine.model.Network;

/** The topologies that come with Sidestep, among them the papers' NSFNET, COST239 and grid. */
public final class BundledTopologies {
  private BundledTopologies() {}

  /** One of the files in {@code topologies/}, by its name without the suffix. */
  public static Network read(String name) {
    return Topologies.read(
        Path.of(System.getProperty("sidestep.root", "."), "topologies", name + ".json"),
        warning -> {});
  }
}
