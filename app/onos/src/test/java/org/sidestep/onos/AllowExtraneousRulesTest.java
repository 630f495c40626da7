package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sidestep.onos.dataplane.UnknownFlows;

class AllowExtraneousRulesTest {
  private static final String ALLOW = "allowExtraneousRules";

  private final FakeCluster cluster = new FakeCluster();
  private final AllowExtraneousRules extraneousRules = onAnyNode();

  @Test
  void itIsBorrowedByOneNodeAndGivenBackByAnother() throws IOException {
    extraneousRules.borrow();
    extraneousRules.tick();
    assertThat(extraneousRules.unknownFlows())
        .as("at first")
        .isEqualTo(UnknownFlows.DELETED_BY_ONOS);
    assertThat(settled()).isEqualTo(UnknownFlows.LEFT_TO_SIDESTEP);
    assertThat(extraneousRules.problems()).isEmpty();
    new ReplicatedStore(() -> cluster.map, 0).write(Map.of("a", "1"), Set.of());

    onAnyNode().giveBack();

    assertThat(cluster.written).isEmpty();
    assertThat(settled()).isEqualTo(UnknownFlows.DELETED_BY_ONOS);
  }

  @Test
  void theOperatorsOwnSettingStays() {
    cluster.written.put(ALLOW, "true");

    extraneousRules.borrow();
    assertThat(settled()).isEqualTo(UnknownFlows.KEPT);
    extraneousRules.giveBack();

    assertThat(cluster.written).containsEntry(ALLOW, "true");
  }

  @Test
  void anOperatorWhoTurnsItOffIsWarnedButNotOverruled() {
    extraneousRules.borrow();
    cluster.written.put(ALLOW, "false");

    onAnyNode().borrow();

    assertThat(settled()).isEqualTo(UnknownFlows.DELETED_BY_ONOS);
    assertThat(extraneousRules.problems()).singleElement().asString().contains("restart", ALLOW);
  }

  @Test
  void purgingGroupsOrMetersIsNamed() {
    extraneousRules.borrow();
    cluster.written.put("purgeOnDisconnection", "true");

    assertThat(extraneousRules.problems().toString()).contains("GroupManager", "MeterManager");
  }

  private UnknownFlows settled() {
    for (int tick = 0; tick < 8; tick++) {
      extraneousRules.tick();
    }
    return extraneousRules.unknownFlows();
  }

  private AllowExtraneousRules onAnyNode() {
    return new AllowExtraneousRules(cluster.properties, () -> cluster.map);
  }
}
