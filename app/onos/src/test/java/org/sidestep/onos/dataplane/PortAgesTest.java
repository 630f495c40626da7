package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.onosproject.net.device.DeviceServiceAdapter;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

class PortAgesTest {
  private static final Duration HOLD = Duration.ofSeconds(4);
  private static final long WALL = 1_000_000;

  private final Set<SwitchPort> inUse = new HashSet<>();
  private String status = "connected 1m ago";
  private long statusAge = 60_000;
  private long connection = 1;
  private final PortAges ages =
      new PortAges(
          new DeviceServiceAdapter() {
            @Override
            public boolean isAvailable(DeviceId device) {
              return true;
            }

            @Override
            public String localStatus(DeviceId device) {
              return status;
            }

            @Override
            public long getLastUpdatedInstant(DeviceId device) {
              return WALL - statusAge;
            }
          },
          () -> WALL);

  @Test
  void thePortsOfASwitchThatHasLongBeenConnectedAreOldButNotOneThatComesUp() {
    assertThat(probed(0, 1, 2)).containsExactly(1, 2);
    assertThat(probed(1, 1, 3)).containsExactly(1);
    assertThat(probed(2, 1, 2, 3)).containsExactly(1);

    assertThat(ages.isDue(Duration.ofSeconds(4), HOLD)).isFalse();
    assertThat(ages.isDue(Duration.ofSeconds(5), HOLD)).isTrue();
    assertThat(probed(5, 1, 2, 3)).containsExactly(1, 3);
  }

  @Test
  void ofASwitchThatHasLatelyConnectedOnlyThoseInUseAre() {
    statusAge = 1000;
    inUse.add(SwitchPort.of(Dpid.of(1), 2));

    assertThat(probed(0, 1, 2)).containsExactly(2);
    assertThat(probed(3, 1, 2)).containsExactly(1, 2);
  }

  @Test
  void theTimeOfALossIsNoAge() {
    status = "disconnected 1m ago";
    inUse.add(SwitchPort.of(Dpid.of(1), 2));

    assertThat(probed(0, 1, 2)).isEmpty();
  }

  @Test
  void aNewConnectionOrAReplacedPortStartsAfresh() {
    probed(0, 1, 2);
    ages.forget(Set.of(SwitchPort.of(Dpid.of(1), 2)));
    assertThat(probed(1, 1, 2)).containsExactly(1);

    connection++;
    assertThat(probed(2, 1, 2)).isEmpty();
  }

  private List<Integer> probed(int seconds, int... up) {
    List<ObservedPort> ports =
        IntStream.of(up)
            .mapToObj(number -> ObservedPort.of(number, true, Optional.empty(), Optional.empty()))
            .collect(Collectors.toList());
    List<ObservedSwitch> switches = List.of(ObservedSwitch.of(Dpid.of(1), connection, ports));
    return ages.mark(switches, inUse, Duration.ofSeconds(seconds), HOLD).get(0).ports().stream()
        .filter(ObservedPort::probed)
        .map(ObservedPort::number)
        .collect(Collectors.toList());
  }
}
