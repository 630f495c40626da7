package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.embedded.Frame.OF13;
import static org.sidestep.embedded.Waiting.until;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketOut;
import org.projectfloodlight.openflow.protocol.action.OFActionOutput;
import org.sidestep.engine.discovery.HostTable;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Flows;

/** Each {@link Peer#sync} also shows that an echo request is answered amid the flood. */
class FloodTest {
  private static final int TICKS_PER_SECOND = 10;

  private final Rig rig = new Rig();

  @AfterEach
  void close() {
    rig.close();
  }

  @Test
  void madeUpSourcesFillOnlyTheirOwnPortAndCauseOneReplanATick() throws Exception {
    try (Peer peer = rig.connect(1)) {
      rig.refreshes.set(0);

      flood(peer, 5000, i -> arp(1, 1000 + i, "10.0.0.1"));
      flood(peer, 1, i -> arp(2, 2, "10.0.0.2"));
      assertThat(rig.refreshes).hasValue(1);
      rig.tick(5);

      assertThat(rig.refreshes).as("the rest is told at the next tick").hasValue(2);
      assertThat(hosts()).hasSize(HostTable.MAX_HOSTS_PER_PORT + 1);
    }
  }

  @Test
  void endlessChurnComesDownToAFewReplansASecond() throws Exception {
    try (Peer peer = rig.connect(1)) {
      rig.refreshes.set(0);

      for (int tick = 0; tick < 10 * TICKS_PER_SECOND; tick++) {
        flood(peer, 2, i -> arp(1 + i, 1, "10.0.0.1"));
        rig.tick(1);
      }

      assertThat(rig.refreshes).hasValue(FloodGuard.NEWS_BURST + 10 * FloodGuard.NEWS_PER_SECOND);
    }
  }

  @Test
  void aPortThatKeepsChangingItsHostsIsSlowedDownAlone() throws Exception {
    try (CapturedLog log = new CapturedLog();
        Peer peer = rig.connect(1)) {
      flood(peer, FloodGuard.CHANGE_BURST, i -> arp(1, 1, "10.1." + i / 256 + "." + i % 256));

      flood(peer, 100, i -> arp(1, 100 + i, "10.0.0.1"));
      assertThat(hosts()).hasSize(1);
      flood(peer, 100, i -> arp(2, 200 + i, "10.0.0.2"));
      assertThat(hosts()).hasSize(101);
      rig.tick(TICKS_PER_SECOND);
      flood(peer, 100, i -> arp(1, 100 + i, "10.0.0.1"));

      assertThat(hosts()).hasSize(101 + FloodGuard.CHANGES_PER_SECOND);
      assertThat(log.text()).containsOnlyOnce("keeps changing its hosts");
    }
  }

  @Test
  void forgedProbesUseUpOnlyTheirOwnPortsBudget() throws Exception {
    byte[] forged =
        new ProbeCodec().encode(Probe.of(SwitchPort.of(Dpid.of(1), 2), 0), Optional.empty());
    try (Peer peer = rig.connect(1)) {
      rig.tick(1);
      byte[] genuine = probeFrom(2, peer.sync());
      flood(peer, FloodGuard.PROBE_BURST, i -> Peer.packetIn(0, 1, forged));

      flood(peer, 1, i -> Peer.packetIn(0, 1, genuine));
      assertThat(rig.dataplane.observe().adjacencies()).isEmpty();
      flood(peer, 1, i -> Peer.packetIn(0, 3, genuine));
      assertThat(rig.dataplane.observe().adjacencies()).hasSize(1);
      rig.tick(1);
      flood(peer, 1, i -> Peer.packetIn(0, 1, genuine));
      assertThat(rig.dataplane.observe().adjacencies()).hasSize(2);
    }
  }

  @Test
  void dropsASwitchThatAsksForEchoesAndDoesNotReadThem() throws Exception {
    byte[] echo = Peer.bytes(OF13.buildEchoRequest().setData(new byte[60_000]).build());
    try (CapturedLog log = new CapturedLog();
        Peer peer = rig.connect(1)) {
      // Half as much again, for what the kernel holds.
      for (int i = 0; i < SwitchSession.MAX_UNSENT_BYTES / echo.length * 3 / 2; i++) {
        peer.send(echo);
      }

      until(
          () -> {
            rig.tick(1);
            return rig.switches().isEmpty();
          });
      assertThat(log.text()).contains("it does not read what it is sent");
    }
  }

  @Test
  void idleConnectionsMakeWayForASwitchAndNeverDisplaceOne() throws Exception {
    List<Peer> idle = new ArrayList<>();
    try (Peer first = rig.connect(1)) {
      while (idle.size() < OpenFlowDataplane.MAX_HANDSHAKES) {
        idle.add(new Peer(rig.address));
      }

      idle.add(rig.connect(2));

      idle.get(0).expectClose();
      first.sync();
      idle.get(1).handshake(3).sync();
      assertThat(rig.switches()).hasSize(3);
    } finally {
      for (Peer peer : idle) {
        peer.close();
      }
    }
  }

  private static void flood(Peer peer, int count, IntFunction<OFMessage> message)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int i = 0; i < count; i++) {
      bytes.writeBytes(Peer.bytes(message.apply(i)));
    }
    peer.send(bytes.toByteArray());
    peer.sync();
  }

  private static OFMessage arp(int port, long mac, String address) {
    return Peer.packetIn(Flows.LEARNING_TABLE, port, Packets.arp(mac, address));
  }

  private static byte[] probeFrom(int port, List<OFMessage> sent) {
    return sent.stream()
        .map(OFPacketOut.class::cast)
        .filter(out -> ((OFActionOutput) out.getActions().get(0)).getPort().getPortNumber() == port)
        .findFirst()
        .orElseThrow()
        .getData();
  }

  private List<Host> hosts() {
    return rig.dataplane.observe().hosts();
  }
}
