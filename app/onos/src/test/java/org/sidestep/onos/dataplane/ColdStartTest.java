package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;

class ColdStartTest {
  private final ColdStart coldStart = new ColdStart();
  private final HostBursts bursts = new HostBursts();

  @Test
  void aNetworkIsShownOnceItStopsGrowingAndIsNeverHeldAgain() {
    assertThat(List.of(held(0, 0), held(60, 1), held(61, 2), held(62, 3))).containsOnly(true);
    assertThat(List.of(held(63, 3), held(63, 4), held(64, 0))).containsOnly(false);
  }

  @Test
  void aNetworkThatWasThereAlreadyIsShownAtOnce() {
    assertThat(held(0, 3)).isFalse();
  }

  @Test
  void aNetworkThatKeepsGrowingIsShownAfterFifteenSeconds() {
    assertThat(IntStream.range(1, 30).filter(second -> held(second, second)).max()).hasValue(15);
  }

  @Test
  void aBurstOfHostsIsReadWhenItEndsOrEveryFewSeconds() {
    assertThat(List.of(readAfter(1), readAfter(0))).containsExactly(true, false);
    assertThat(List.of(readAfter(9), readAfter(0))).containsExactly(false, true);
    assertThat(List.of(readAfter(9), readAfter(9), readAfter(9)))
        .containsExactly(false, false, true);
  }

  @Test
  void aHostThatMovesDuringABurstIsReadAtOnce() {
    assertThat(readAfter(9)).isFalse();
    bursts.hostChanged();
    assertThat(bursts.takeDue()).isTrue();
  }

  private boolean readAfter(int newHosts) {
    IntStream.range(0, newHosts).forEach(host -> bursts.hostAdded());
    bursts.tick(Duration.ofSeconds(1));
    return bursts.takeDue();
  }

  private boolean held(int second, int switches) {
    List<ObservedSwitch> present =
        IntStream.rangeClosed(1, switches)
            .mapToObj(number -> ObservedSwitch.of(Dpid.of(number), 1, List.of()))
            .collect(Collectors.toList());
    return coldStart.isUnderWay(
        Observation.of(present, List.of(), List.of()), Duration.ofSeconds(second));
  }
}
