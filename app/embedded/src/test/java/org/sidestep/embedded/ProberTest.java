package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

class ProberTest {
  private static final SwitchPort A = SwitchPort.of(Dpid.of(1), 1);
  private static final SwitchPort B = SwitchPort.of(Dpid.of(-2), Integer.MAX_VALUE);

  private final Map<SwitchPort, byte[]> latest = new HashMap<>();
  private final List<SwitchPort> sent = new ArrayList<>();
  private final Prober prober =
      new Prober(
          (port, frame) -> {
            latest.put(port, frame);
            sent.add(port);
          });

  @BeforeEach
  void connect() {
    set(A, true);
    set(B, true);
  }

  @Test
  void probesAtOnceThenEveryTickThenEveryPeriod() {
    assertThat(sent).containsExactly(A, B);
    assertThat(probesOfA(Prober.YOUNG_TICKS)).isEqualTo(Prober.YOUNG_TICKS);
    assertThat(probesOfA(3 * Prober.PERIOD_TICKS)).isEqualTo(3);

    prober.hurry(A.dpid());

    assertThat(probesOfA(5)).isEqualTo(5);
  }

  @Test
  void answersANewSightingAndThenFallsQuiet() {
    sent.clear();

    assertThat(prober.receive(B, latest.get(A))).isTrue();
    assertThat(prober.receive(A, latest.get(B))).isTrue();
    assertThat(prober.receive(B, latest.get(A))).isFalse();

    assertThat(sent).containsExactly(B, A);
    assertThat(prober.adjacencies()).containsOnly(LldpAdjacency.of(A, B), LldpAdjacency.of(B, A));
  }

  @Test
  void endsASightingInTimeHoweverOftenTheLastIsReplayed() {
    byte[] probe = latest.get(A);
    for (int i = 0; i < Prober.EXPIRY_TICKS; i++) {
      prober.receive(B, probe);
      assertThat(prober.tick()).isFalse();
    }

    assertThat(prober.tick()).isTrue();
    assertThat(prober.receive(B, probe)).isFalse();
    assertThat(prober.adjacencies()).isEmpty();
  }

  @Test
  void keepsASightingWhoseReceiverLosesNineProbesInTen() {
    prober.receive(B, latest.get(A));
    int count = 0;
    for (int i = 0; i < 10 * Prober.EXPIRY_TICKS; i++) {
      if (probesOfA(1) == 1 && ++count % 10 == 0) {
        prober.receive(B, latest.get(A));
      }

      assertThat(prober.adjacencies()).contains(LldpAdjacency.of(A, B));
    }
  }

  @Test
  void keepsASightingWhileProbesArrive() {
    prober.receive(B, latest.get(A));
    for (int i = 0; i < 3 * Prober.EXPIRY_TICKS; i++) {
      assertThat(prober.tick()).isFalse();
      assertThat(prober.receive(B, latest.get(A))).isFalse();
    }
  }

  @Test
  void endsBothSightingsWithAPortAndIgnoresProbesFromBefore() {
    byte[] old = latest.get(A);
    prober.receive(B, old);
    prober.receive(A, latest.get(B));
    prober.tick();

    set(A, false);
    assertThat(prober.adjacencies()).isEmpty();
    assertThat(prober.receive(A, latest.get(B))).isFalse();
    assertThat(prober.receive(B, latest.get(A))).isFalse();

    set(A, true);
    assertThat(prober.receive(B, old)).isFalse();
    assertThat(prober.receive(B, latest.get(A))).isTrue();
  }

  @Test
  void ignoresAProbeThatIsCutShortOrHasAnyBitChanged() {
    byte[] probe = latest.get(A);
    for (int length = 0; length < probe.length; length++) {
      prober.receive(B, Arrays.copyOf(probe, length));
    }
    for (int bit = 12 * 8; bit < probe.length * 8; bit++) {
      byte[] altered = probe.clone();
      altered[bit / 8] ^= (byte) (1 << bit % 8);
      prober.receive(B, altered);
    }

    assertThat(prober.adjacencies()).isEmpty();
    assertThat(prober.receive(B, Arrays.copyOf(probe, probe.length + 4))).isTrue();
  }

  @Test
  void ignoresTheProbesOfAnotherProcess() {
    assertThat(prober.receive(B, new ProbeCodec().encode(Probe.of(A, 0), Optional.empty())))
        .isFalse();
  }

  private int probesOfA(int ticks) {
    sent.clear();
    for (int i = 0; i < ticks; i++) {
      prober.tick();
    }
    return Collections.frequency(sent, A);
  }

  private void set(SwitchPort port, boolean up) {
    prober.setPorts(
        port.dpid(), List.of(ObservedPort.of(port.port(), up, Optional.empty(), Optional.empty())));
  }
}
