package org.sidestep.engine.control.observe;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Ordering;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.sidestep.engine.control.Activity;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;

/**
 * What each connected switch holds. Its rules are read when it connects, after a change to it has
 * failed, and once in each audit period; between reads they follow the confirmed changes.
 */
public final class Installed {
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** Bounds the audits to 50,000 rules a second, however long a round then takes. */
  private static final Duration AUDIT_PER_RULE = Duration.ofNanos(20_000);

  /** Audits start this far ahead of that pace, since time advances only by ticks. */
  private static final Duration AUDIT_LEAD = Duration.ofMillis(100);

  private final LoopContext loop;
  private final Map<Dpid, Entry> entries = new HashMap<>();
  private final Map<Dpid, SwitchRules> departed = new HashMap<>();
  private Runnable onDoubt = () -> {};
  private Duration auditPeriod = RETRY;
  private Duration auditsBusyUntil = Duration.ZERO;

  public Installed(LoopContext loop) {
    this.loop = loop;
  }

  /** Names the one who must hear of a {@link #doubt} before the next step of an update. */
  public void onDoubt(Runnable listener) {
    onDoubt = listener;
  }

  /** Says that a switch holds something else than was thought. */
  public void doubt() {
    onDoubt.run();
    loop.refresh();
  }

  /** Starts afresh for each switch that has connected or reconnected. */
  public void follow(List<ObservedSwitch> connected) {
    Map<Dpid, Long> connections = new HashMap<>();
    connected.forEach(observed -> connections.put(observed.dpid(), observed.connection()));
    for (Entry entry : List.copyOf(entries.values())) {
      if (!Objects.equals(connections.get(entry.dpid), entry.connection)) {
        entries.remove(entry.dpid);
        if (entry.joined) {
          departed.put(entry.dpid, entry.rules);
        }
      }
    }
    connections.forEach(
        (dpid, number) -> entries.computeIfAbsent(dpid, key -> new Entry(dpid, number)));
  }

  /**
   * The rules of these switches; what is left of others that have gone is forgotten. One that is
   * away is taken to hold what it held, so it delays only the updates that touch it.
   */
  public Map<Dpid, SwitchRules> lastKnown(Set<Dpid> members) {
    departed.keySet().retainAll(members);
    Map<Dpid, SwitchRules> known = new HashMap<>(departed);
    known.putAll(rules());
    return known;
  }

  /** Starts the reads that are due. An audit gives way to updates, for one period at most. */
  public void read(Duration period, boolean updating) {
    auditPeriod = period;
    Duration auditsDue = updating ? loop.now().minus(period) : loop.now();
    Queue<Entry> audits = new PriorityQueue<>(Comparator.comparing(entry -> entry.nextRead));
    for (Entry entry : entries.values()) {
      if (entry.isTrusted() && entry.isDue(auditsDue)) {
        audits.add(entry);
      } else if (!entry.isTrusted() && entry.isDue(loop.now())) {
        entry.read();
      }
    }
    auditsBusyUntil = Ordering.natural().max(auditsBusyUntil, loop.now());
    while (!audits.isEmpty() && auditsBusyUntil.compareTo(loop.now().plus(AUDIT_LEAD)) < 0) {
      Entry longestDue = audits.remove();
      auditsBusyUntil = auditsBusyUntil.plus(AUDIT_PER_RULE.multipliedBy(longestDue.rules.size()));
      longestDue.read();
    }
  }

  /**
   * Says that an update has brought the switches to these rules, and that nothing else has happened
   * to them. The plan's own objects then stand in for the equal ones here, which frees those that
   * were read from a switch, and lets the next update see at a glance which switches it leaves
   * alone.
   */
  public void confirm(Map<Dpid, SwitchRules> planned) {
    for (Entry entry : entries.values()) {
      if (isKnown(entry.dpid)) {
        entry.rules = planned.getOrDefault(entry.dpid, entry.rules);
        entry.lastRejected = Optional.empty();
      }
    }
  }

  /** The rules of the switches that have been read and can hear discovery probes. */
  public ImmutableMap<Dpid, SwitchRules> rules() {
    return ImmutableMap.copyOf(
        Maps.transformValues(
            Maps.filterValues(entries, entry -> entry.joined), entry -> entry.rules));
  }

  /** Whether the switch is connected and {@link #rules} is the truth about it. */
  public boolean isKnown(Dpid dpid) {
    Entry entry = entries.get(dpid);
    return entry != null && entry.joined && entry.certain;
  }

  public boolean allKnown() {
    return entries.keySet().stream().allMatch(this::isKnown);
  }

  /** Changes a switch that {@link #isKnown}. */
  public void apply(Dpid dpid, Changes changes, Runnable onDone, Consumer<String> onFailure) {
    requireNonNull(entries.get(dpid)).apply(changes, onDone, onFailure);
  }

  /** Finds out whether a switch that {@link #isKnown} takes some rules, and removes them again. */
  public void tryOut(Dpid dpid, Changes additions, Runnable onTaken, Consumer<String> onRefused) {
    Entry entry = requireNonNull(entries.get(dpid));
    Changes.Builder removal = Changes.builder();
    additions.putFlows().forEach(removal::remove);
    additions.addGroups().forEach(removal::remove);
    additions.addMeters().forEach(removal::remove);
    // What cannot be removed is left to the next audit.
    entry.write(
        additions, () -> entry.write(removal.build(), onTaken, why -> onTaken.run()), onRefused);
  }

  public List<String> problems() {
    return entries.values().stream()
        .flatMap(entry -> entry.problem.stream())
        .sorted()
        .collect(toImmutableList());
  }

  private final class Entry {
    private final Dpid dpid;
    private final long connection;
    private SwitchRules rules = SwitchRules.none();
    private boolean joined;
    private boolean certain;
    private boolean reading;
    private int writing;
    private Optional<Changes> lastRejected = Optional.empty();
    private long writes;
    private Duration nextRead = Duration.ZERO;
    private Optional<String> problem = Optional.empty();

    Entry(Dpid dpid, long connection) {
      this.dpid = dpid;
      this.connection = connection;
    }

    boolean isTrusted() {
      return certain && problem.isEmpty();
    }

    boolean isDue(Duration time) {
      return !reading && writing == 0 && time.compareTo(nextRead) >= 0;
    }

    void read() {
      reading = true;
      long writesBefore = writes;
      loop.call(
          () -> loop.dataplane().installed(dpid),
          found -> {
            reading = false;
            // A read that overlapped a change may show any part of it.
            if (writes == writesBefore && isCurrent()) {
              accept(found);
            }
          },
          why -> {
            reading = false;
            loop.activity().count(Activity.RuleError.READ);
            retry("cannot read the rules of " + dpid.uri() + ": " + why);
          });
    }

    private void accept(SwitchRules found) {
      boolean drifted = certain && !found.equals(rules);
      boolean news = drifted || !isTrusted();
      if (drifted) {
        loop.activity().count(Activity.RuleError.DRIFT);
        loop.events()
            .add(
                Event.Kind.DRIFT,
                "the rules of " + dpid.uri() + " changed behind our back; repairing");
      }
      if (news) {
        rules = found;
      }
      certain = true;
      problem = Optional.empty();
      nextRead = loop.now().plus(auditPeriod);
      if (!joined) {
        join();
      } else if (news) {
        doubt();
      }
    }

    /** Discovery must work before anything can be planned, so its flows go in at once. */
    private void join() {
      Changes.Builder missing = Changes.builder();
      Flows.discovery().stream()
          .filter(flow -> !flow.equals(rules.flows().get(flow.key())))
          .forEach(missing::put);
      Changes changes = missing.build();
      Runnable done =
          () -> {
            joined = true;
            doubt();
          };
      if (changes.size() == 0) {
        done.run();
      } else {
        apply(changes, done, why -> retry("cannot start discovery on " + dpid.uri() + ": " + why));
      }
    }

    void apply(Changes changes, Runnable onDone, Consumer<String> onFailure) {
      write(
          changes,
          () -> {
            rules = rules.after(changes);
            onDone.run();
          },
          why -> {
            certain = false;
            loop.activity().count(Activity.RuleError.WRITE);
            // What a switch has refused must be known at once, unless it is the same again.
            nextRead =
                lastRejected.equals(Optional.of(changes)) ? loop.now().plus(RETRY) : loop.now();
            lastRejected = Optional.of(changes);
            onFailure.accept(why);
          });
    }

    void write(Changes changes, Runnable onDone, Consumer<String> onFailure) {
      writing++;
      writes++;
      loop.call(
          () -> loop.dataplane().apply(dpid, changes),
          confirmed -> {
            writing--;
            onDone.run();
          },
          why -> {
            writing--;
            onFailure.accept(why);
          });
    }

    private void retry(String why) {
      problem = Optional.of(why);
      nextRead = loop.now().plus(RETRY);
      doubt();
    }

    private boolean isCurrent() {
      return equals(entries.get(dpid));
    }
  }
}
