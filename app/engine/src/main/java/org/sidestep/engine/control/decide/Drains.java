package org.sidestep.engine.control.decide;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.MapDifference;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.EventLog;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.engine.store.UncertainWriteException;

/**
 * Keeps what the operator has drained. Its public methods are for any thread, and the others for
 * the control thread.
 */
public final class Drains {

  private static final Duration RETRY = Duration.ofSeconds(1);

  private final Scheduler scheduler;
  private final EventLog events;
  private final Runnable onChange;
  private final StoredDrains records;
  private final Answers answers = new Answers();
  private List<String> problems = List.of();

  private volatile boolean opened;
  private volatile ImmutableMap<Drain, String> wanted = ImmutableMap.of();
  private volatile Set<Drain> installed = Set.of();

  public Drains(Store store, Scheduler scheduler, EventLog events, Runnable onChange) {
    this.scheduler = scheduler;
    this.events = events;
    this.onChange = onChange;
    records = new StoredDrains(store);
  }

  /** Each with the name that it had when it was made. */
  public ImmutableMap<Drain, String> all() {
    return wanted;
  }

  /** Whether the switches have been brought as far off it as they can be. */
  public boolean isInstalled(Drain drain) {
    return installed.contains(drain);
  }

  /**
   * Stores a drain, or its end, and puts that into effect. The answer says whether the switches had
   * it within ten seconds. It fails with {@link UnavailableException} if it cannot be stored.
   */
  public CompletableFuture<Boolean> set(Drain drain, String name, boolean drained) {
    if (!opened) {
      throw new UnavailableException("the stored drains have not been read yet");
    }
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    scheduler.keep(
        () -> {
          try {
            if (drained) {
              records.add(drain, name);
            } else {
              records.remove(drain);
            }
            publish(() -> answers.await(answer));
          } catch (UncertainWriteException e) {
            publish(() -> {});
            scheduler.execute(
                () -> answer.completeExceptionally(UnavailableException.notStored(e)));
            scheduler.schedule(RETRY, this::resolve);
          } catch (IOException e) {
            answer.completeExceptionally(UnavailableException.notStored(e));
          } catch (RuntimeException e) {
            answer.completeExceptionally(e);
          }
        });
    return answer;
  }

  public void start() {
    scheduler.keep(
        () -> {
          try {
            records.load();
            publish(() -> opened = true);
          } catch (IOException e) {
            // The LSPs' LSP manager reports a store that cannot be read.
            scheduler.schedule(RETRY, this::start);
          }
        });
  }

  /** Follows the store, once it can say what became of a write. */
  private void resolve() {
    scheduler.keep(
        () -> {
          try {
            records.resolve();
            publish(() -> {});
          } catch (IOException e) {
            scheduler.schedule(RETRY, this::resolve);
          }
        });
  }

  /**
   * Keeps each drain with its link when ports get new numbers. It takes effect before it is stored.
   */
  public void renumber(Map<SwitchPort, SwitchPort> moves) {
    ImmutableMap<Drain, String> moved =
        moves.isEmpty() ? wanted : StoredDrains.renumbered(wanted, moves);
    if (!moved.equals(wanted)) {
      wanted = moved;
      store(moves);
    }
  }

  private void store(Map<SwitchPort, SwitchPort> moves) {
    scheduler.keep(
        () -> {
          try {
            records.renumber(moves);
            publish(() -> {});
          } catch (IOException e) {
            scheduler.schedule(RETRY, () -> store(moves));
          }
        });
  }

  /** Whether the store has been read. Until then nobody knows what may carry traffic. */
  public boolean opened() {
    return opened;
  }

  public List<String> problems() {
    return problems;
  }

  /**
   * Answers the changes that need wait no longer. {@code done} says that no rule is due to change.
   */
  public void answer(boolean done, Duration now) {

    installed = done ? wanted.keySet() : installed;
    answers.give(done, now);
  }

  /** Hands the records to the control thread, which runs {@code first} as it takes them. */
  private void publish(Runnable first) {
    ImmutableMap<Drain, String> names = records.names();
    List<String> damage = records.problems();
    scheduler.execute(
        () -> {
          first.run();
          MapDifference<Drain, String> change = Maps.difference(wanted, names);
          change
              .entriesOnlyOnLeft()
              .values()
              .forEach(name -> events.add(Event.Kind.DRAIN, name + " is undrained"));
          change
              .entriesOnlyOnRight()
              .values()
              .forEach(name -> events.add(Event.Kind.DRAIN, name + " is to be drained"));
          events.addProblems(problems, damage);
          installed = ImmutableSet.copyOf(Sets.intersection(installed, names.keySet()));
          wanted = names;
          problems = damage;
          onChange.run();
        });
  }
}
