package org.sidestep.engine.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MinHeapTest {
  private static final int ITEMS = 40;
  private static final double[] KEYS = {
    0, Double.MIN_VALUE, 1, Math.nextUp(1.0), 2, 1e300, Double.POSITIVE_INFINITY
  };

  @Test
  void givesTheLeastKeyAndThenTheLeastItemAsASearchOfAllWould() {
    Random random = new Random(1);
    MinHeap heap = new MinHeap(ITEMS);
    Map<Integer, Double> held = new HashMap<>();
    for (int step = 0; step < 20_000; step++) {
      boolean filling = step / 200 % 2 == 0;
      if (held.isEmpty() || (random.nextInt(4) > 0) == filling) {
        int item = random.nextInt(ITEMS);
        heap.offer(item, held.merge(item, KEYS[random.nextInt(KEYS.length)], Math::min));
      } else {
        int least =
            held.keySet().stream()
                .min(Comparator.<Integer, Double>comparing(held::get).thenComparing(item -> item))
                .orElseThrow();
        held.remove(least);
        assertThat(heap.poll()).isEqualTo(least);
      }
      assertThat(heap.isEmpty()).isEqualTo(held.isEmpty());
    }
  }

  @Test
  void takesAKeyBelowZeroForZero() {
    MinHeap heap = new MinHeap(3);
    heap.offer(2, -1e-18);
    heap.offer(1, -0.0);
    heap.offer(0, 0);

    assertThat(new int[] {heap.poll(), heap.poll(), heap.poll()}).containsExactly(0, 1, 2);
  }
}
