package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.embedded.Frame.OF13;
import static org.sidestep.embedded.Waiting.await;
import static org.sidestep.embedded.Waiting.until;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.projectfloodlight.openflow.protocol.OFBarrierRequest;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketOut;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.types.OFPort;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.rules.Changes;

class DiscoveredNetworkTest {
  private final Rig rig = new Rig();

  @AfterEach
  void close() {
    rig.close();
  }

  @Test
  void learnsOnlyFromTheLearningTableAtPortsThatAreUpAndForwardsNothing() throws Exception {
    try (Peer peer = rig.connect(1)) {
      rig.refreshes.set(0);
      peer.send(Peer.packetIn(0, 1, Packets.arp(2, "10.0.0.2")));
      peer.send(copy(9, 3));
      peer.send(copy(OFPort.LOCAL.getPortNumber(), 4));
      peer.send(copy(1, 5));
      peer.send(copy(1, 5));

      assertThat(peer.sync()).isEmpty();
      assertThat(macs()).containsExactly(5L);
      assertThat(rig.refreshes).hasValue(1);
    }
  }

  @Test
  void keepsHostsAcrossAReconnectButNotPastTheirPort() throws Exception {
    try (Peer peer = rig.connect(1)) {
      peer.send(Peer.portStatus(OFPortReason.ADD, Peer.port(4, true)));
      for (int port = 1; port <= 4; port++) {
        peer.send(copy(port, port));
      }
      peer.sync();
    }
    until(() -> rig.switches().isEmpty());
    assertThat(macs()).containsExactly(1L, 2L, 3L, 4L);

    try (Peer peer = rig.connect(1)) {
      assertThat(macs()).containsExactly(1L, 2L, 3L);
      peer.send(Peer.portStatus(OFPortReason.MODIFY, Peer.port(2, false)));
      peer.sync();

      assertThat(macs()).containsExactly(1L, 3L);
    }
  }

  @Test
  void hasItsSightingsBackAfterAReconnectWithoutATick() throws Exception {
    try (FakeSwitch a = new FakeSwitch(1);
        FakeSwitch b = new FakeSwitch(2)) {
      a.cable(2, b, 3);
      a.connect(rig.address);
      LldpAdjacency there =
          LldpAdjacency.of(SwitchPort.of(Dpid.of(1), 2), SwitchPort.of(Dpid.of(2), 3));
      until(() -> rig.switches().size() == 1);
      for (int i = 0; i < 2; i++) {
        b.connect(rig.address);
        until(() -> rig.dataplane.observe().adjacencies().equals(Set.of(there, there.reversed())));
        b.close();
        until(() -> rig.dataplane.observe().adjacencies().isEmpty());
      }
    }
  }

  @Test
  void probesAgainOnceThePuntFlowIsConfirmed() throws Exception {
    try (Peer peer = rig.connect(1)) {
      Changes punt = Changes.builder().put(Flows.discovery().get(0)).build();
      CompletableFuture<Void> applied = rig.dataplane.apply(Dpid.of(1), punt);
      peer.send(
          OF13.buildBarrierReply().setXid(peer.expect(OFBarrierRequest.class).getXid()).build());

      assertThat(peer.sync()).hasSize(3).hasOnlyElementsOfType(OFPacketOut.class);
      await(applied);
    }
  }

  private static OFMessage copy(int port, long mac) {
    return Peer.packetIn(Flows.LEARNING_TABLE, port, Packets.arp(mac, "10.0.0." + mac));
  }

  private Stream<Long> macs() {
    return rig.dataplane.observe().hosts().stream().map(host -> host.mac().value());
  }
}
