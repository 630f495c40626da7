package org.sidestep.engine.control.decide;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.MapDifference;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.LoopContext;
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

  private final LoopContext loop;
  private final StoredDrains records;
  private final OperatorChanges changes;
  private List<String> problems = List.of();

  private boolean settled;
  private volatile boolean opened;
  private volatile ImmutableMap<Drain, String> wanted = ImmutableMap.of();
  private volatile Set<Drain> installed = Set.of();

  Drains(LoopContext loop, Store store, OperatorChanges changes) {
    this.loop = loop;
    this.changes = changes;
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
    return changes.submit(() -> write(drain, name, drained), this::resolve, () -> settled);
  }

  private void write(Drain drain, String name, boolean drained) throws IOException {
    try {
      if (drained) {
        records.add(drain, name);
      } else {
        records.remove(drain);
      }
      publish();
    } catch (UncertainWriteException e) {
      publish();
      throw e;
    }
  }

  /** Reads the store, as often as it takes. The LSP manager reports one that cannot be read. */
  void start() {
    changes.keepTrying(
        () -> {
          records.load();
          publish();
        });
  }

  /** Follows the store, once it can say what became of a write. */
  private void resolve() throws IOException {
    records.resolve();
    publish();
  }

  /**
   * Keeps each drain with its link when ports get new numbers. It takes effect before it is stored.
   */
  public void renumber(Map<SwitchPort, SwitchPort> moves) {
    ImmutableMap<Drain, String> moved =
        moves.isEmpty() ? wanted : StoredDrains.renumbered(wanted, moves);
    if (!moved.equals(wanted)) {
      wanted = moved;
      changes.keepTrying(
          () -> {
            records.renumber(moves);
            publish();
          });
    }
  }

  /** Whether the store has been read. Until then nobody knows what may carry traffic. */
  boolean opened() {
    return opened;
  }

  List<String> problems() {
    return problems;
  }

  /** Takes whether the switches are as far off what is drained as they can be brought. */
  void confirm(boolean done) {
    settled = done;
    installed = done ? wanted.keySet() : installed;
  }

  /** Hands the records to the control thread. */
  private void publish() {
    ImmutableMap<Drain, String> names = records.names();
    List<String> damage = records.problems();
    loop.scheduler()
        .execute(
            () -> {
              opened = true;
              MapDifference<Drain, String> change = Maps.difference(wanted, names);
              change
                  .entriesOnlyOnLeft()
                  .values()
                  .forEach(name -> loop.events().add(Event.Kind.DRAIN, name + " is undrained"));
              change
                  .entriesOnlyOnRight()
                  .values()
                  .forEach(name -> loop.events().add(Event.Kind.DRAIN, name + " is to be drained"));
              loop.events().addProblems(problems, damage);
              installed = ImmutableSet.copyOf(Sets.intersection(installed, names.keySet()));
              wanted = names;
              problems = damage;
              loop.rediscover();
            });
  }
}
