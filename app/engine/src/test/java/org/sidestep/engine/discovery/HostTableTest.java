package org.sidestep.engine.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;

class HostTableTest {
  private final HostTable table = new HostTable();

  @Test
  void reportsAChangeOnlyForNews() {
    assertThat(learn(1, 1)).isTrue();
    assertThat(learn(1, 1)).isFalse();
    assertThat(learn(1, 1, "10.0.0.1")).isTrue();
    assertThat(learn(1, 1, "10.0.0.1")).isFalse();
    assertThat(learn(1, 1)).isFalse();
  }

  @Test
  void movesAHostWithItsAddresses() {
    learn(1, 1, "10.0.0.1");

    assertThat(learn(1, 2)).isTrue();
    table.forget(port(1)::equals);

    assertThat(table.all()).containsExactly(host(1, 2, "10.0.0.1"));
  }

  @Test
  void givesAnAddressToItsLatestClaimant() {
    learn(1, 1, "10.0.0.1", "fd00::1");
    learn(2, 2);

    assertThat(learn(2, 2, "10.0.0.1")).isTrue();

    assertThat(table.all()).containsExactly(host(1, 1, "fd00::1"), host(2, 2, "10.0.0.1"));
  }

  @Test
  void releasesOnlyAHostsOwnAddresses() {
    learn(1, 1, "10.0.0.1");
    learn(2, 2, "10.0.0.2");

    table.release(Mac.of(1), List.of("10.0.0.1", "10.0.0.2"));

    assertThat(table.all()).containsExactly(host(1, 1), host(2, 2, "10.0.0.2"));
    assertThat(table.owner("10.0.0.1")).isEmpty();
    assertThat(table.owner("10.0.0.2")).contains(Mac.of(2));
  }

  @Test
  void dropsTheAddressClaimedLongestAgo() {
    for (int i = 1; i <= HostTable.MAX_ADDRESSES; i++) {
      learn(1, 1, "10.0.0." + i);
      learn(1, 1, "10.0.0.0");
    }

    assertThat(table.all().get(0).addresses())
        .hasSize(HostTable.MAX_ADDRESSES)
        .contains("10.0.0.0")
        .doesNotContain("10.0.0.1");
  }

  @Test
  void confinesAFloodOfSourcesToItsPort() {
    learn(1, 2);
    fill(1);

    assertThat(learn(2, 1)).isFalse();
    assertThat(learn(3, 2)).isTrue();
    assertThat(learn(1, 1)).as("a move to the full port").isTrue();
    table.forget(port(1)::equals);
    assertThat(learn(2, 1)).isTrue();

    assertThat(table.all()).containsExactly(host(3, 2), host(2, 1));
  }

  @Test
  void refusesNewHostsButFollowsMovesWhenFull() {
    learn(1, 98);
    for (int port = 1; port <= HostTable.MAX_HOSTS / HostTable.MAX_HOSTS_PER_PORT; port++) {
      fill(port);
    }

    assertThat(learn(2, 99)).isFalse();
    assertThat(learn(1, 99)).isTrue();
    assertThat(table.all()).hasSize(HostTable.MAX_HOSTS).startsWith(host(1, 99));
  }

  private void fill(int port) {
    for (int i = 0; i < HostTable.MAX_HOSTS_PER_PORT; i++) {
      learn(port << 16 | i, port);
    }
  }

  private boolean learn(long mac, int port, String... addresses) {
    return table.learn(Mac.of(mac), List.of(addresses), port(port));
  }

  private static Host host(long mac, int port, String... addresses) {
    return Host.of(Mac.of(mac), port(port), List.of(addresses));
  }

  private static SwitchPort port(int number) {
    return SwitchPort.of(Dpid.of(1), number);
  }
}
