package org.sidestep.planner.sim;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;

/** Table 1 of the load-balancing paper, with T1 = 40, T2 = 5 and max = 3, at each boundary. */
class LoadBalancingTest {
  private static final Thresholds LIMITS = Thresholds.of(50, 40, 5);

  @ParameterizedTest(name = "row {0}: ({1},{2}), q(p)={3}, q(b)={4}, {5} entry -> {6} ({7},{8})")
  @CsvSource({
    "1, 0, 0, 39, 50, BACKUP, primary, 0, 0",
    "1, 0, 0, 39,  0, SWITCH, primary, 0, 0",
    "2, 0, 0, 40,  4, BACKUP, backup,  1, 1",
    "2, 0, 0, 40,  4, SWITCH, backup,  0, 1",
    "3, 0, 0, 40,  5, BACKUP, drop,    0, 0",
    "4, 0, 1,  4,  0, BACKUP, primary, 0, 1",
    "4, 0, 2,  4, 50, SWITCH, primary, 0, 2",
    "5, 0, 1,  5,  4, BACKUP, backup,  1, 2",
    "5, 0, 2,  5,  4, SWITCH, backup,  0, 3",
    "6, 0, 1,  5,  5, BACKUP, drop,    0, 1",
    "6, 0, 2,  5,  5, SWITCH, drop,    0, 2",
    "7, 0, 3,  4,  0, BACKUP, primary, 0, 3",
    "8, 0, 3,  5,  0, BACKUP, drop,    0, 3",
    "9, 1, 1,  0,  4, BACKUP, backup,  1, 1",
    "9, 1, 3, 50,  4, SWITCH, backup,  0, 3",
    "10, 1, 1, 0,  5, BACKUP, drop,    1, 1",
    "10, 1, 3, 0,  5, SWITCH, drop,    1, 3",
  })
  void followsTheTable(
      int row, int b, int r, int qp, int qb, BackupType type, String way, int newB, int newR) {
    Router router = new Router(type);
    router.primaryQueue = qp;
    router.backupQueue = qb;
    SimulatedPacket packet = Router.packet();
    packet.onBackupTable = b == 1;
    packet.detours = r;

    int decision = new LoadBalancing(Router.TABLES, router, LIMITS, 3).forward(packet, router.node);

    assertThat(router.name(decision)).as("row %s", row).isEqualTo(way);
    assertThat(packet.onBackupTable).isEqualTo(newB == 1);
    assertThat(packet.detours).isEqualTo(newR);
  }

  @Test
  void treatsAFailedLinkAsAFullQueue() {
    Router router = new Router(BackupType.BACKUP);
    Forwarding rule = new LoadBalancing(Router.TABLES, router, LIMITS, 3);
    router.down.add(router.primary);
    assertThat(rule.forward(Router.packet(), router.node)).isEqualTo(router.backup);
    router.down.add(router.backup);
    assertThat(rule.forward(Router.packet(), router.node)).isEqualTo(Forwarding.DROP);
  }

  @Test
  void dropsAtACongestedBridge() {
    RoutingTables line = Sbr.tables(Fixtures.of(2, 0, 1));
    Router router = new Router(BackupType.BACKUP);
    router.primaryQueue = 40;
    router.backupQueue = 40;
    assertThat(new LoadBalancing(line, router, LIMITS, 3).forward(Router.packet(), 1))
        .isEqualTo(Forwarding.DROP);
  }
}
