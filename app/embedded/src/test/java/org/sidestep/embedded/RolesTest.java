package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.projectfloodlight.openflow.protocol.OFControllerRole.ROLE_EQUAL;
import static org.projectfloodlight.openflow.protocol.OFControllerRole.ROLE_MASTER;
import static org.projectfloodlight.openflow.protocol.OFControllerRole.ROLE_NOCHANGE;
import static org.projectfloodlight.openflow.protocol.OFControllerRole.ROLE_SLAVE;
import static org.sidestep.embedded.Frame.OF13;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.projectfloodlight.openflow.protocol.OFControllerRole;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFRoleRequest;
import org.projectfloodlight.openflow.protocol.OFRoleRequestFailedCode;
import org.projectfloodlight.openflow.types.U64;

class RolesTest {
  private static final int LEASE = Roles.LEASE_BEATS + 2;

  private final Rig first = new Rig();
  private final Rig second = new Rig();
  private final Bridge one = new Bridge(1);
  private final Bridge two = new Bridge(2);

  @AfterEach
  void close() {
    first.close();
    second.close();
  }

  @Test
  void aSecondControllerWritesNothingUntilTheFirstIsSilentAndThenDeposesIt() throws Exception {
    one.connect(first);
    beat(1, first);
    one.connect(second);
    beat(2 * LEASE, first, second);
    two.connect(second);
    beat(2, first, second);

    assertThat(first.switches()).hasSize(1);
    assertThat(second.dataplane.standby()).get().asString().contains("of:0000000000000001");
    assertThat(second.switches()).isEmpty();
    assertThat(one.writers).containsOnly(first);
    assertThat(two.writers).isEmpty();
    assertThat(one.roles).containsEntry(first, ROLE_MASTER).containsEntry(second, ROLE_SLAVE);

    beat(LEASE, second);
    assertThat(second.switches()).hasSize(2);

    beat(2 * LEASE, first, second);
    assertThat(first.dataplane.standby()).isPresent();
    assertThat(first.switches()).isEmpty();
    assertThat(second.switches()).hasSize(2);
  }

  @Test
  void twoThatHaveSplitTheSwitchesAgreeOnOneMasterForGood() throws Exception {
    one.connect(first);
    two.connect(second);
    beat(1, first, second);
    two.connect(first);
    one.connect(second);
    beat(3, first, second);

    Rig master = first.dataplane.standby().isEmpty() ? first : second;
    one.writers.clear();
    two.writers.clear();
    beat(3 * LEASE, first, second);
    assertThat(master.switches()).hasSize(2);
    assertThat(one.writers).containsOnly(master);
    assertThat(two.writers).containsOnly(master);
  }

  @Test
  void aNewcomerThatMeetsABlankSwitchFirstYieldsToTheEstablishedMaster() throws Exception {
    one.connect(first);
    beat(LEASE, first);
    two.connect(second);
    beat(1, first, second);
    two.connect(first);
    one.connect(second);
    beat(3, first, second);

    assertThat(first.switches()).hasSize(2);
    assertThat(second.dataplane.standby()).isPresent();
  }

  @Test
  void anIdOfItsOwnEarlierRunIsOutbidAtOnce() throws Exception {
    one.connect(first);
    beat(0, first);
    two.generation = Generation.after(7L << 48, one.generation) + 1000;

    two.connect(first);
    beat(0, first);

    assertThat(first.switches()).hasSize(2);
  }

  @Test
  void aSwitchWithADeadMastersIdWaitsAloneAndIsNamed() throws Exception {
    one.connect(first);
    beat(1, first);
    two.generation = Generation.after(7L << 48, ~one.generation);
    two.connect(first);

    beat(3, first);
    assertThat(first.switches()).hasSize(1);
    assertThat(first.dataplane.warnings()).singleElement().asString().contains("0002 is left");

    beat(LEASE, first);
    assertThat(first.switches()).hasSize(2);
    assertThat(first.dataplane.warnings()).isEmpty();
  }

  /** Lets heartbeats pass for some controllers. The others are as if frozen. */
  private void beat(int beats, Rig... running) throws Exception {
    answer();
    for (int i = 0; i < beats; i++) {
      for (Rig rig : running) {
        rig.tick(Roles.BEAT_TICKS);
      }
      answer();
    }
  }

  private void answer() throws IOException {
    boolean asked = true;
    while (asked) {
      asked = one.answer();
      asked |= two.answer();
    }
  }

  /** Keeps roles as Open vSwitch does. */
  private static final class Bridge {
    private final long dpid;
    private final Map<Rig, Peer> peers = new LinkedHashMap<>();
    private final Map<Rig, OFControllerRole> roles = new HashMap<>();
    private final List<Rig> writers = new ArrayList<>();
    private long generation = Generation.NONE;

    Bridge(long dpid) {
      this.dpid = dpid;
    }

    void connect(Rig rig) throws IOException {
      peers.put(rig, new Peer(rig.address).describe(dpid));
      roles.put(rig, ROLE_EQUAL);
    }

    boolean answer() throws IOException {
      boolean asked = false;
      for (Map.Entry<Rig, Peer> peer : peers.entrySet()) {
        for (OFMessage message : peer.getValue().sync()) {
          if (message instanceof OFRoleRequest) {
            peer.getValue().send(reply(peer.getKey(), (OFRoleRequest) message));
            asked = true;
          } else {
            writers.add(peer.getKey());
          }
        }
      }
      return asked;
    }

    private OFMessage reply(Rig from, OFRoleRequest request) {
      long offered = request.getGenerationId().getValue();
      if (request.getRole() != ROLE_NOCHANGE) {
        if (generation != Generation.NONE && offered - generation < 0) {
          return OF13.errorMsgs()
              .buildRoleRequestFailedErrorMsg()
              .setXid(request.getXid())
              .setCode(OFRoleRequestFailedCode.STALE)
              .build();
        }
        generation = offered;
        if (request.getRole() == ROLE_MASTER) {
          roles.replaceAll((rig, role) -> role == ROLE_MASTER ? ROLE_SLAVE : role);
        }
        roles.put(from, request.getRole());
      }
      return OF13.buildRoleReply()
          .setXid(request.getXid())
          .setRole(roles.get(from))
          .setGenerationId(U64.of(generation))
          .build();
    }
  }
}
