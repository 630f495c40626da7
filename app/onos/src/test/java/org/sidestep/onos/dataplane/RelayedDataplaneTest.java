package org.sidestep.onos.dataplane;

import org.junit.jupiter.api.BeforeEach;

/** All that the leader can do with a switch of its own, it can do with another node's. */
class RelayedDataplaneTest extends OnosDataplaneTest {
  @BeforeEach
  void giveTheSwitchAway() {
    nodes.handOver(FakeOnos.OTHER);
  }
}
