package org.sidestep.engine.control.apply;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Ordering;
import com.google.common.collect.Table;
import com.google.common.collect.TreeBasedTable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.sidestep.engine.control.EventLog;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.rules.Changes;

/**
 * The features that are off because a switch refused them. Each is tried again, outside any update,
 * with a rule that no packet meets.
 */
final class RefusedFeatures {
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(16);

  /**
   * A switch may take the trial and then refuse the real rules again, as when it has little room.
   */
  private static final Duration LONGEST_PAUSE_AFTER_RELAPSE = Duration.ofMinutes(10);

  private final Installed installed;
  private final EventLog events;
  private final Runnable onChange;
  private final Table<Dpid, Feature, Entry> entries = TreeBasedTable.create();
  private ImmutableSetMultimap<Dpid, Feature> refused = ImmutableSetMultimap.of();
  private List<String> problems = List.of();
  private Duration now = Duration.ZERO;

  RefusedFeatures(Installed installed, EventLog events, Runnable onChange) {
    this.installed = installed;
    this.events = events;
    this.onChange = onChange;
  }

  ImmutableSetMultimap<Dpid, Feature> all() {
    return refused;
  }

  List<String> problems() {
    return problems;
  }

  /** Turns a feature off until the switch takes the trial. */
  void add(Dpid dpid, Feature feature, String cause, Changes trial) {
    Entry last = entries.get(dpid, feature);
    if (last == null || !last.off) {
      boolean relapse = last != null && now.compareTo(last.due.plus(LONGEST_PAUSE)) < 0;
      Entry entry =
          new Entry(
              cause, trial, last != null && relapse ? last.pause.multipliedBy(4) : FIRST_PAUSE);
      entries.put(dpid, feature, entry);
      publish();
    }
  }

  /** Forgets the switches that have left, and starts the trials that are due. */
  void review(Set<Dpid> members, Duration time) {
    now = time;
    if (entries.rowKeySet().retainAll(members)) {
      publish();
    }
    for (Table.Cell<Dpid, Feature, Entry> cell : List.copyOf(entries.cellSet())) {
      cell.getValue().tryIfDue(cell.getRowKey());
    }
  }

  private void publish() {
    ImmutableSetMultimap.Builder<Dpid, Feature> features = ImmutableSetMultimap.builder();
    List<String> lines = new ArrayList<>();
    for (Table.Cell<Dpid, Feature, Entry> cell : entries.cellSet()) {
      if (cell.getValue().off) {
        Feature feature = cell.getColumnKey();
        features.put(cell.getRowKey(), feature);
        lines.add(
            cell.getRowKey().uri()
                + " lacks "
                + feature
                + ", so "
                + feature.withoutIt()
                + ": "
                + cell.getValue().cause);
      }
    }
    events.addProblems(problems, lines);
    refused = features.build();
    problems = lines;
    onChange.run();
  }

  private final class Entry {
    private final String cause;
    private final Changes trial;
    private Duration pause;
    private Duration due;
    private boolean off = true;
    private boolean trying;

    Entry(String cause, Changes trial, Duration pause) {
      this.cause = cause;
      this.trial = trial;
      this.pause = Ordering.natural().min(pause, LONGEST_PAUSE_AFTER_RELAPSE);
      due = now.plus(this.pause);
    }

    void tryIfDue(Dpid dpid) {
      if (!off || trying || now.compareTo(due) < 0 || !installed.isKnown(dpid)) {
        return;
      }
      trying = true;
      installed.tryOut(
          dpid,
          trial,
          () -> {
            off = false;
            due = now;
            publish();
          },
          why -> {
            trying = false;
            pause = pause.compareTo(LONGEST_PAUSE) < 0 ? pause.multipliedBy(2) : pause;
            due = now.plus(pause);
          });
    }
  }
}
