package org.sidestep.engine.control;

import java.time.Clock;
import java.time.Duration;

/** The control loop's threads and time, passed in so that tests can run it step by step. */
public interface Scheduler extends AutoCloseable {
  /** Runs a task on the one thread that owns the control state. */
  void execute(Runnable task);

  /** Runs a task on that thread after a delay. */
  void schedule(Duration delay, Runnable task);

  /** Runs a long computation on another thread. */
  void compute(Runnable task);

  /** Runs tasks that may wait for the store, in order, on a thread that nothing else waits for. */
  default void keep(Runnable task) {
    compute(task);
  }

  /** Runs a search, which may take minutes, on threads that nothing else waits for. */
  default void search(Runnable task) {
    compute(task);
  }

  /** The wall clock, which only dates and times what has happened. No timer runs on it. */
  Clock clock();

  /** Stops the threads and waits for them. Later tasks are discarded. */
  @Override
  void close();

  /** Real threads and real time. */
  static Scheduler threads() {
    return new ThreadScheduler();
  }
}
