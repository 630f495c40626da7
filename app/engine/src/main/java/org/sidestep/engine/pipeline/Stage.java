package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.auto.value.AutoValue;
import com.google.common.collect.Maps;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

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
    REMOVE_METERS,
    /** Flooding works without its limits, so they come last, where a refusal holds up nothing. */
    FLOOD_METERS,
    FLOOD_LIMITS,
    /** Only makes failover quicker. */
    RECIRCULATION
  }

  private static final int SHARED_RANKS = 64;

  /** Millions of flows share the few stages that there are. */
  private static final Map<Phase, List<Stage>> USUAL =
      Maps.immutableEnumMap(Maps.toMap(EnumSet.allOf(Phase.class), Stage::firstRanks));

  abstract Phase phase();

  /** The order within the phase. */
  abstract int rank();

  static Stage of(Phase phase, int rank) {
    List<Stage> usual = requireNonNull(USUAL.get(phase));
    return rank >= 0 && rank < usual.size() ? usual.get(rank) : new AutoValue_Stage(phase, rank);
  }

  private static List<Stage> firstRanks(Phase phase) {
    return IntStream.range(0, SHARED_RANKS)
        .mapToObj(rank -> new AutoValue_Stage(phase, rank))
        .collect(toImmutableList());
  }

  @Override
  public final int compareTo(Stage other) {
    int byPhase = phase().compareTo(other.phase());
    return byPhase != 0 ? byPhase : Integer.compare(rank(), other.rank());
  }
}
