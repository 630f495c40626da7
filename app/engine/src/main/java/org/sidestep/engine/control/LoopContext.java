package org.sidestep.engine.control;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What all stages of the control loop share: its clock, its threads, the switches and the logs. A
 * stage that has news asks here for another round, and never learns who runs it.
 */
public final class LoopContext {
  /** The step by which {@link #now} advances. */
  static final Duration TICK = Duration.ofMillis(100);

  /** How long a switch may take to answer. */
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private final Dataplane dataplane;
  private final Scheduler scheduler;
  private final Consumer<Boolean> round;
  private final EventLog events;
  private final Activity activity;
  private final AtomicBoolean discoveryDue = new AtomicBoolean();

  /** The open calls, oldest first, each with its deadline and its callback for a failure. */
  private final Map<Object, Map.Entry<Duration, Consumer<String>>> calls = new LinkedHashMap<>();

  private Duration now = Duration.ZERO;

  /** {@code round} runs the loop once, and is told whether to discover the network again. */
  public LoopContext(Dataplane dataplane, Scheduler scheduler, Consumer<Boolean> round) {
    this.dataplane = dataplane;
    this.scheduler = scheduler;
    this.round = round;
    events = new EventLog(scheduler.clock());
    activity = new Activity(scheduler.clock());
  }

  public Dataplane dataplane() {
    return dataplane;
  }

  public Scheduler scheduler() {
    return scheduler;
  }

  public EventLog events() {
    return events;
  }

  public Activity activity() {
    return activity;
  }

  /**
   * The time since the start, for every timer of the loop. It advances by ticks, so it stands still
   * while the process is frozen, and no timer runs out on waking.
   */
  public Duration now() {
    return now;
  }

  /** Advances the clock, and gives up on the calls that have had their time. */
  public void tick() {
    now = now.plus(TICK);
    for (Object key : List.copyOf(calls.keySet())) {
      if (now.compareTo(requireNonNull(calls.get(key)).getKey()) < 0) {
        return;
      }
      calls.remove(key).getValue().accept("no answer in " + TIMEOUT.toSeconds() + " s");
    }
  }

  /** Runs a round at once, on the network as it was last discovered. */
  public void proceed() {
    round.accept(false);
  }

  /** Runs a round at once that discovers the network again. */
  public void rediscover() {
    discoveryDue.set(false);
    round.accept(true);
  }

  /** Queues such a round, unless one is queued. For any thread. */
  public void refresh() {
    if (discoveryDue.compareAndSet(false, true)) {
      scheduler.execute(this::rediscover);
    }
  }

  /**
   * Makes a call to a switch. Exactly one of the two callbacks runs, later, on the control thread.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The callbacks receive every result.
  public <T> void call(
      Supplier<CompletableFuture<T>> call, Consumer<T> onResult, Consumer<String> onFailure) {
    Object key = new Object();
    calls.put(key, Map.entry(now.plus(TIMEOUT), onFailure));
    CompletableFuture.completedFuture(call)
        .thenCompose(Supplier::get)
        .whenComplete(
            (result, failure) ->
                scheduler.execute(
                    () -> {
                      if (calls.remove(key) == null) {
                        return;
                      }
                      if (failure == null) {
                        onResult.accept(result);
                      } else {
                        onFailure.accept(Failures.describe(failure));
                      }
                    }));
  }
}
