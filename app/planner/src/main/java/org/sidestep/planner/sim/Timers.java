package org.sidestep.planner.sim;

import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;

/** Tasks to run at given times, as one actor of the agenda. Ties run in the order given. */
final class Timers {
  private final Agenda agenda;
  private final int actor;
  private final TreeMap<Long, Queue<Runnable>> tasks = new TreeMap<>();

  Timers(Agenda agenda, int actor) {
    this.agenda = agenda;
    this.actor = actor;
  }

  void add(long time, Runnable task) {
    tasks.computeIfAbsent(time, unused -> new ArrayDeque<>()).add(task);
    agenda.set(actor, tasks.firstKey());
  }

  void runNext() {
    Map.Entry<Long, Queue<Runnable>> first = tasks.firstEntry();
    Runnable task = first.getValue().remove();
    if (first.getValue().isEmpty()) {
      tasks.remove(first.getKey());
    }
    agenda.set(actor, tasks.isEmpty() ? Long.MAX_VALUE : tasks.firstKey());
    task.run();
  }
}
