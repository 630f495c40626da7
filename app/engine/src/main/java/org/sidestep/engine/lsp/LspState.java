package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedMap;
import java.util.SortedMap;
import org.sidestep.engine.model.SwitchPort;

/** The LSPs as they should be at one moment, for any thread to read. */
@AutoValue
public abstract class LspState {
  /** Whether the store has been read. Until then nobody knows which LSPs there are. */
  public abstract boolean opened();

  /** Whether they outlive the controller. */
  public abstract boolean durable();

  /** Grows whenever {@link #lsps} changes. */
  public abstract long revision();

  public abstract ImmutableSortedMap<String, Lsp> lsps();

  /**
   * For each port with a reservation, what is held for active paths and what for backups, in bit/s.
   */
  public abstract ImmutableMap<SwitchPort, Reservation> reservations();

  public abstract ImmutableList<String> problems();

  static LspState of(
      boolean opened,
      boolean durable,
      long revision,
      ImmutableSortedMap<String, Lsp> lsps,
      ImmutableMap<SwitchPort, Reservation> reservations,
      ImmutableList<String> problems) {
    return new AutoValue_LspState(opened, durable, revision, lsps, reservations, problems);
  }

  /** The same revision, with these LSPs in place of its own. */
  public final LspState with(SortedMap<String, Lsp> others) {
    return of(
        opened(),
        durable(),
        revision(),
        ImmutableSortedMap.copyOfSorted(others),
        reservations(),
        problems());
  }

  public static LspState unopened() {
    return of(false, true, 0, ImmutableSortedMap.of(), ImmutableMap.of(), ImmutableList.of());
  }

  /** What is promised on one direction of a link. */
  @AutoValue
  public abstract static class Reservation {
    public abstract long primary();

    public abstract long backup();

    static Reservation of(long primary, long backup) {
      return new AutoValue_LspState_Reservation(primary, backup);
    }
  }
}
