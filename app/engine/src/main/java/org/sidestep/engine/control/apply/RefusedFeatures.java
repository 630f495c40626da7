package org.sidestep.engine.control.apply;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Ordering;
import com.google.common.collect.Table;
import com.google.common.collect.TreeBasedTable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.model.Backoff;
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
  private final LoopContext loop;
  private final Table<Dpid, Feature, Entry> entries = TreeBasedTable.create();
  private ImmutableSetMultimap<Dpid, Feature> refused = ImmutableSetMultimap.of();
  private List<String> problems = List.of();

  RefusedFeatures(LoopContext loop, Installed installed) {
    this.loop = loop;
    this.installed = installed;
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
      boolean relapse = last != null && loop.now().compareTo(last.due.plus(LONGEST_PAUSE)) < 0;
      Entry entry =
          new Entry(
              cause,
              trial,
              last != null && relapse ? last.pauses.last().multipliedBy(4) : FIRST_PAUSE);
      entries.put(dpid, feature, entry);
      publish();
    }
  }

  /** Forgets the switches that have left, and starts the trials that are due. */
  void review(Set<Dpid> members) {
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
    loop.events().addProblems(problems, lines);
    refused = features.build();
    problems = lines;
    loop.refresh();
  }

  private final class Entry {
    private final String cause;
    private final Changes trial;
    private final Backoff pauses;
    private Duration due;
    private boolean off = true;
    private boolean trying;

    Entry(String cause, Changes trial, Duration pause) {
      this.cause = cause;
      this.trial = trial;
      pauses =
          new Backoff(Ordering.natural().min(pause, LONGEST_PAUSE_AFTER_RELAPSE), LONGEST_PAUSE);
      due = loop.now().plus(pauses.next());
    }

    void tryIfDue(Dpid dpid) {
      if (!off || trying || loop.now().compareTo(due) < 0 || !installed.isKnown(dpid)) {
        return;
      }
      trying = true;
      installed.tryOut(
          dpid,
          trial,
          () -> {
            off = false;
            due = loop.now();
            publish();
          },
          why -> {
            trying = false;
            due = loop.now().plus(pauses.next());
          });
    }
  }
}
