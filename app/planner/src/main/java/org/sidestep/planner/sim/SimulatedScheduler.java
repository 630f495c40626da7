package org.sidestep.planner.sim;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.sidestep.engine.control.Scheduler;

/** Runs the controller between packets, in simulated time. Its work takes none. */
final class SimulatedScheduler implements Scheduler {
  private final Simulation simulation;
  private boolean closed;

  SimulatedScheduler(Simulation simulation) {
    this.simulation = simulation;
  }

  @Override
  public void execute(Runnable task) {
    schedule(Duration.ZERO, task);
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    simulation.schedule(
        delay,
        () -> {
          if (!closed) {
            task.run();
          }
        });
  }

  @Override
  public void compute(Runnable task) {
    execute(task);
  }

  @Override
  public Clock clock() {
    return new SimulatedClock(ZoneOffset.UTC);
  }

  @Override
  public void close() {
    closed = true;
  }

  private final class SimulatedClock extends Clock {
    private final ZoneId zone;

    SimulatedClock(ZoneId zone) {
      this.zone = zone;
    }

    @Override
    public ZoneId getZone() {
      return zone;
    }

    @Override
    public Clock withZone(ZoneId other) {
      return new SimulatedClock(other);
    }

    @Override
    public Instant instant() {
      return Instant.EPOCH.plusNanos(simulation.interfaces().now());
    }
  }
}
