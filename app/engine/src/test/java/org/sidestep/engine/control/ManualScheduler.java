package org.sidestep.engine.control;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.SortedMap;
import java.util.TreeMap;

/** Runs the control loop on the test's own thread, in simulated time. */
public final class ManualScheduler implements Scheduler {
  private final SortedMap<Duration, Deque<Runnable>> tasks = new TreeMap<>();
  private Duration now = Duration.ZERO;

  /** How long a search waits for its turn. */
  Duration searchTime = Duration.ofMillis(3);

  @Override
  public void execute(Runnable task) {
    schedule(Duration.ZERO, task);
  }

  @Override
  public synchronized void schedule(Duration delay, Runnable task) {
    tasks.computeIfAbsent(now.plus(delay), time -> new ArrayDeque<>()).add(task);
  }

  @Override
  public void compute(Runnable task) {
    schedule(Duration.ofMillis(3), task);
  }

  @Override
  public void search(Runnable task) {
    schedule(searchTime, task);
  }

  @Override
  public Clock clock() {
    return Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
  }

  @Override
  public void close() {
    tasks.clear();
  }

  public Duration now() {
    return now;
  }

  /** Runs all that falls due in this much time. */
  public synchronized void run(Duration time) {
    Duration end = now.plus(time);
    while (!tasks.isEmpty() && tasks.firstKey().compareTo(end) <= 0) {
      now = tasks.firstKey();
      Runnable task = tasks.get(now).poll();
      if (task == null) {
        tasks.remove(now);
      } else {
        task.run();
      }
    }
    now = end;
  }
}
