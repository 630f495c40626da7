package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class PollGateTest {
  private final PollGate gate = new PollGate();
  private final List<String> order = new CopyOnWriteArrayList<>();

  @Test
  void aWriteWaitsForTheReplyToAPoll() throws InterruptedException {
    gate.expect(1);
    Thread writer = waiting(() -> gate.takeTurn(() -> order.add("write")));
    order.add("reply");
    gate.replied();
    writer.join();

    assertThat(order).containsExactly("reply", "write");
  }

  @Test
  void aPollWaitsForTheWriteUnderWay() throws InterruptedException {
    AtomicReference<Thread> poller = new AtomicReference<>();
    gate.takeTurn(
        () -> {
          poller.set(
              waiting(
                  () -> {
                    gate.awaitTurn();
                    order.add("poll");
                  }));
          order.add("write");
        });
    poller.get().join();

    assertThat(order).containsExactly("write", "poll");
  }

  /** Returns once the task waits or has ended. */
  private static Thread waiting(Runnable task) {
    Thread thread = new Thread(task);
    thread.start();
    while (thread.isAlive() && thread.getState() != Thread.State.TIMED_WAITING) {
      Thread.onSpinWait();
    }
    return thread;
  }
}
