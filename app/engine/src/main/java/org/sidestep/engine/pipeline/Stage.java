package org.sidestep.engine.pipeline;

import com.google.auto.value.AutoValue;

/** A rule's place in an update. {@link UpdateOrder} explains why the order is safe. */
@AutoValue
abstract class Stage implements Comparable<Stage> {
  /** The parts of an update, in their order. */
  enum Phase {
    ADD_GROUPS,
    /** Flows that no packet meets until a later phase leads it there. */
    SUPPORT,
    SLICES,
    ENTER_SLICES,
    PRIMARY_ENTRIES,
    INGRESS,
    ADMIT_EDGES,
    BACKUP_ENTRIES,
    /** LSPs come after the fabric, which a switch that refuses their rules thus cannot hold up. */
    LSP_METERS,
    LSP_PATHS,
    /** Flows that lead from one path to another. */
    LSP_BRANCHES,
    LSP_HEADS,
    LSP_SELECTORS,
    REMOVE_FLOWS,
    REMOVE_GROUPS,
    REMOVE_METERS
  }

  abstract Phase phase();

  /** The order within the phase. */
  abstract int rank();

  static Stage of(Phase phase, int rank) {
    return new AutoValue_Stage(phase, rank);
  }

  @Override
  public final int compareTo(Stage other) {
    int byPhase = phase().compareTo(other.phase());
    return byPhase != 0 ? byPhase : Integer.compare(rank(), other.rank());
  }
}
