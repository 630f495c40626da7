package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Dpid;

class PortCounterReaderTest {
  private final FakeNodes nodes = new FakeNodes();

  @AfterEach
  void stop() {
    nodes.close();
  }

  @Test
  void asksASwitchForQueuesSeldomUntilItHasSome() {
    nodes.onos.hasQueues = false;
    read(16);
    assertThat(nodes.onos.queueRequests).hasValue(2);

    nodes.onos.hasQueues = true;
    read(16);
    assertThat(nodes.onos.queueRequests).hasValue(2 + 16);
  }

  private void read(int times) {
    IntStream.range(0, times).forEach(time -> nodes.dataplane.portCounters(Dpid.of(1)).join());
  }
}
