package org.sidestep.planner.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Bandwidth;

class PartsTest {
  @Test
  void theAgendaAgreesWithAPlainSearch() {
    Random random = new Random(1);
    for (int actors = 1; actors < 20; actors++) {
      Agenda agenda = new Agenda(actors);
      long[] times = new long[actors];
      Arrays.setAll(times, actor -> agenda.never());
      for (int i = 0; i < 200; i++) {
        int actor = random.nextInt(actors);
        times[actor] = i > 0 && random.nextInt(4) == 0 ? agenda.never() : random.nextInt(10);
        agenda.set(actor, times[actor]);
        int first = 0;
        for (int other = 0; other < actors; other++) {
          first = times[other] < times[first] ? other : first;
        }
        assertThat(agenda.firstTime()).isEqualTo(times[first]);
        if (times[first] < agenda.never()) {
          assertThat(agenda.firstActor()).isEqualTo(first);
        }
      }
    }
  }

  @Test
  void aPortServesItsQueuesInStrictPriorityAndLimitsEach() {
    Agenda agenda = new Agenda(1);
    Packets packets = new Packets();
    PriorityPort port =
        new PriorityPort(agenda, 0, packets, Bandwidth.parse("10M"), 0, new int[] {3, 1});
    int[] queues = {1, 1, 1, 0, 0};
    for (int i = 0; i < queues.length; i++) {
      SimulatedPacket packet = packets.create(i, 0, 1000, 0);
      packet.queue = queues[i];
      assertThat(port.offer(packet, 0)).isEqualTo(i != 2);
    }
    List<Integer> order = new ArrayList<>();
    while (agenda.firstTime() < agenda.never()) {
      order.add(port.receive(agenda.firstTime()).flow);
    }
    assertThat(order).containsExactly(0, 3, 4, 1);
    assertThat(List.of(port.dropped(0), port.dropped(1))).containsExactly(0L, 1L);
  }

  @Test
  void bothKindsOfPortTreatOneQueueAlike() {
    Bandwidth rate = Bandwidth.parse("7M");
    for (int limit : new int[] {1, 4, 5}) {
      Agenda first = new Agenda(1);
      Agenda second = new Agenda(1);
      Packets packets = new Packets();
      assertThat(history(new FifoPort(first, 0, packets, rate, 900_000, limit), first, packets))
          .contains("dropped", "lost")
          .isEqualTo(
              history(
                  new PriorityPort(second, 0, packets, rate, 900_000, new int[] {limit}),
                  second,
                  packets));
    }
  }

  private static List<String> history(Port port, Agenda agenda, Packets packets) {
    List<String> history = new ArrayList<>();
    Random random = new Random(1);
    for (long now = 0; now < 2_000_000_000; now += random.nextInt(2_000_000)) {
      while (agenda.firstTime() <= now) {
        history.add(agenda.firstTime() + " " + port.receive(agenda.firstTime()).born);
      }
      SimulatedPacket packet = packets.create(0, 0, 100 + random.nextInt(1400), now);
      history.add(port.offer(packet, now) ? "taken" : "dropped");
      history.add(
          port.hasWaiting(2, now)
              + " "
              + port.packetsHeld()
              + " "
              + Math.round(port.busyNanos(now) / 1000));
      if (random.nextInt(200) == 0) {
        port.fail(now, lost -> history.add("lost"));
        port.repair();
      }
    }
    return history;
  }

  @Test
  void aParetoSourceHasItsMeanRateAndItsTail() {
    Source source =
        Source.pareto(Bandwidth.parse("8M"), Duration.ofMillis(10), Duration.ofMillis(30), 2.5);
    double[] gaps =
        DoubleStream.generate(source.gaps(1000, new SplittableRandom(1))).limit(500_000).toArray();
    assertThat(Arrays.stream(gaps).average().orElseThrow()).isCloseTo(4e6, withinPercentage(2));
    // The shortest silence is 30 ms * 1.5 / 2.5, and one in 4^2.5 = 32 is four times as long.
    double[] silences = Arrays.stream(gaps).map(gap -> gap - 1e6).filter(gap -> gap > 0).toArray();
    assertThat(Arrays.stream(silences).min().orElseThrow()).isCloseTo(18e6, withinPercentage(1));
    assertThat(32.0 * Arrays.stream(silences).filter(gap -> gap > 72e6).count())
        .isCloseTo(silences.length, withinPercentage(10));
  }
}
