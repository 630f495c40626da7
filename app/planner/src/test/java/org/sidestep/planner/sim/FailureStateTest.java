package org.sidestep.planner.sim;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.model.BackupType;
import org.sidestep.planner.sim.SimulatedPacket.State;

/** Table 1 and section 3.4 of the failure-state paper, with T1 = 40 and T2 = 5. */
class FailureStateTest {
  private static final Thresholds LIMITS = Thresholds.of(50, 40, 5);

  /** A rerouted packet whose b-flag is clear is past the switch entry, on the primary table. */
  @ParameterizedTest(name = "row {0}: {1}, b={2}, failed {3}, l(p)={4}, l(b)={5} -> {7} as {8}")
  @CsvSource({
    "1, NORMAL,    0, none,    40,  0, BACKUP, backup,  SECONDARY, 1",
    "1, NORMAL,    0, none,    40, 49, SWITCH, backup,  SECONDARY, 0",
    "2, NORMAL,    0, none,    39,  0, BACKUP, primary, NORMAL,    0",
    "3, NORMAL,    0, primary,  0,  0, BACKUP, backup,  BACKUP,    1",
    "3, NORMAL,    0, primary,  0, 49, SWITCH, backup,  BACKUP,    0",
    "4, BACKUP,    1, none,     0, 40, BACKUP, drop,    BACKUP,    1",
    "4, BACKUP,    0, none,    40,  0, BACKUP, drop,    BACKUP,    0",
    "5, BACKUP,    1, none,    50, 39, BACKUP, backup,  BACKUP,    1",
    "5, BACKUP,    1, primary,  0, 39, SWITCH, backup,  BACKUP,    0",
    "5, BACKUP,    0, none,    39, 50, BACKUP, primary, BACKUP,    0",
    "6, BACKUP,    1, backup,   0,  0, BACKUP, drop,    BACKUP,    1",
    "6, BACKUP,    0, primary,  0,  0, BACKUP, drop,    BACKUP,    0",
    "7, SECONDARY, 1, none,     0,  5, BACKUP, drop,    SECONDARY, 1",
    "7, SECONDARY, 0, none,     5,  0, BACKUP, drop,    SECONDARY, 0",
    "8, SECONDARY, 1, none,    50,  4, BACKUP, backup,  SECONDARY, 1",
    "8, SECONDARY, 1, none,    50,  4, SWITCH, backup,  SECONDARY, 0",
    "8, SECONDARY, 0, none,     4, 50, BACKUP, primary, SECONDARY, 0",
    "9, SECONDARY, 1, backup,   0,  0, BACKUP, drop,    SECONDARY, 1",
    "9, SECONDARY, 0, primary,  0,  0, BACKUP, drop,    SECONDARY, 0",
  })
  void followsTheTable(
      int row,
      State state,
      int b,
      String failed,
      int lp,
      int lb,
      BackupType type,
      String way,
      State newState,
      int newB) {
    Router router = new Router(type);
    Forwarding rule = rule(router);
    rule.forward(packet(State.BACKUP, false), router.node);
    router.primaryQueue = lp;
    router.backupQueue = lb;
    if (!failed.equals("none")) {
      router.down.add(failed.equals("primary") ? router.primary : router.backup);
    }
    SimulatedPacket packet = packet(state, b == 1);

    assertThat(router.name(rule.forward(packet, router.node))).as("row %s", row).isEqualTo(way);
    assertThat(packet.state).isEqualTo(newState);
    assertThat(packet.onBackupTable).isEqualTo(newB == 1);
  }

  @Test
  void detoursOnlyWhileFailureTrafficUsesTheSameInterface() {
    Router router = new Router(BackupType.BACKUP);
    Forwarding rule = rule(router);
    router.primaryQueue = 40;
    assertThat(rule.forward(Router.packet(), router.node)).isEqualTo(router.primary);

    rule.forward(packet(State.SECONDARY, false), router.node);
    rule.forward(packet(State.BACKUP, true), router.node);
    assertThat(rule.forward(Router.packet(), router.node)).isEqualTo(router.primary);

    assertThat(rule.forward(packet(State.BACKUP, false), router.node)).isEqualTo(Forwarding.DROP);
    router.now = Fixtures.SECOND.toNanos() - 1;
    assertThat(rule.forward(Router.packet(), router.node)).isEqualTo(router.backup);

    router.now++;
    assertThat(rule.forward(Router.packet(), router.node)).isEqualTo(router.primary);
  }

  private static Forwarding rule(Router router) {
    return new FailureState(Router.TABLES, router, LIMITS, Fixtures.SECOND);
  }

  private static SimulatedPacket packet(State state, boolean onBackupTable) {
    SimulatedPacket packet = Router.packet();
    packet.state = state;
    packet.onBackupTable = onBackupTable;
    return packet;
  }
}
