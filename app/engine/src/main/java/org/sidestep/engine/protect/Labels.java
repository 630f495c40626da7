package org.sidestep.engine.protect;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Repair;

/** The labels in use on each arc for one destination, with what the arc's head does for each. */
final class Labels {
  /**
   * The last label is kept for the scheme's own backup paths, which need one on an arc at most. So
   * running out never costs the protection of a link.
   */
  private static final int SHARED = Repair.LABELS - 1;

  private final Repair[] onward;
  private final int[] count;

  Labels(Network network) {
    count = new int[2 * network.linkCount()];
    onward = new Repair[count.length * Repair.LABELS];
  }

  void clear() {
    Arrays.fill(count, 0);
  }

  int count(int arc) {
    return count[arc];
  }

  boolean isFull(int arc) {
    return count[arc] >= SHARED;
  }

  Repair onward(int arc, int label) {
    return onward[arc * Repair.LABELS + label];
  }

  /** A labelled hop, or null if that takes a new label and the arc has none left. */
  @Nullable Repair hop(int arc, Repair then, @Nullable Repair otherwise) {
    int label = find(arc, then);
    return label == count[arc] && isFull(arc) ? null : take(arc, label, then, otherwise);
  }

  /** A labelled hop of one of the scheme's backup paths. */
  Repair backupHop(int arc, Repair then) {
    return take(arc, find(arc, then), then, null);
  }

  private Repair take(int arc, int label, Repair then, @Nullable Repair otherwise) {
    if (label == count[arc]) {
      onward[arc * Repair.LABELS + count[arc]++] = then;
    }
    return new Repair(arc, label, onward(arc, label), otherwise);
  }

  /** The label that means this already, or else the next one. */
  private int find(int arc, Repair then) {
    int label = 0;
    while (label < count[arc] && !alike(onward(arc, label), then)) {
      label++;
    }
    return label;
  }

  /** A label stands for all that follows, so one hop is enough to compare. */
  private static boolean alike(@Nullable Repair one, @Nullable Repair other) {
    if (one == null || other == null) {
      return one == null && other == null;
    }
    return one.arc() == other.arc()
        && one.label() == other.label()
        && alike(one.otherwise(), other.otherwise());
  }
}
