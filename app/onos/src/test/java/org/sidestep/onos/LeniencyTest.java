package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sidestep.onos.dataplane.UnknownFlows;

class LeniencyTest {
  private static final String ALLOW = "allowExtraneousRules";

  private final FakeCluster cluster = new FakeCluster();
  private final Leniency leniency = onAnyNode();

  @Test
  void itIsBorrowedByOneNodeAndGivenBackByAnother() throws IOException {
    leniency.borrow();
    leniency.tick();
    assertThat(leniency.unknownFlows()).as("at first").isEqualTo(UnknownFlows.DELETED_BY_ONOS);
    assertThat(settled()).isEqualTo(UnknownFlows.LEFT_TO_SIDESTEP);
    assertThat(leniency.problems()).isEmpty();
    new ReplicatedStore(() -> cluster.map, 0).write(Map.of("a", "1"), Set.of());

    onAnyNode().giveBack();

    assertThat(cluster.written).isEmpty();
    assertThat(settled()).isEqualTo(UnknownFlows.DELETED_BY_ONOS);
  }

  @Test
  void theOperatorsOwnSettingStays() {
    cluster.written.put(ALLOW, "true");

    leniency.borrow();
    assertThat(settled()).isEqualTo(UnknownFlows.KEPT);
    leniency.giveBack();

    assertThat(cluster.written).containsEntry(ALLOW, "true");
  }

  @Test
  void anOperatorWhoTurnsItOffIsWarnedButNotOverruled() {
    leniency.borrow();
    cluster.written.put(ALLOW, "false");

    onAnyNode().borrow();

    assertThat(settled()).isEqualTo(UnknownFlows.DELETED_BY_ONOS);
    assertThat(leniency.problems()).singleElement().asString().contains("restart", ALLOW);
  }

  @Test
  void purgingGroupsOrMetersIsNamed() {
    leniency.borrow();
    cluster.written.put("purgeOnDisconnection", "true");

    assertThat(leniency.problems().toString()).contains("GroupManager", "MeterManager");
  }

  private UnknownFlows settled() {
    for (int tick = 0; tick < 8; tick++) {
      leniency.tick();
    }
    return leniency.unknownFlows();
  }

  private Leniency onAnyNode() {
    return new Leniency(cluster.properties, () -> cluster.map);
  }
}
