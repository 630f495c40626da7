package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.openflow.PacketIns;

class UnknownFieldsTest {
  private static final int IN_PORT = 0x8000_0004;
  private static final int TUN_IPV6_SRC = 0x0001_da10;

  private final byte[] packet = Packets.arp(2, "10.0.0.2");
  private final byte[] plain = Peer.bytes(Peer.packetIn(Flows.LEARNING_TABLE, 3, packet));

  @Test
  void aPacketInFromAnIpv6TunnelIsRead() throws Exception {
    try (Rig rig = new Rig();
        Peer peer = rig.connect(1)) {
      peer.send(tunnelled());
      peer.sync();

      assertThat(rig.dataplane.observe().hosts())
          .extracting(Host::location)
          .singleElement()
          .matches(port -> port.port() == 3);
    }
  }

  @Test
  void onlyTheUnknownFieldGoes() {
    assertThat(PacketIns.withoutUnknownFields(tunnelled())).isEqualTo(plain);
    assertThat(PacketIns.withoutUnknownFields(plain)).isEqualTo(plain);
  }

  @Test
  void aDamagedMessageNeverGrowsOrThrows() {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      byte[] damaged = Arrays.copyOf(tunnelled(), 1 + random.nextInt(120));
      damaged[random.nextInt(Math.min(56, damaged.length))] = (byte) random.nextInt();

      assertThat(PacketIns.withoutUnknownFields(damaged).length)
          .isLessThanOrEqualTo(damaged.length);
    }
  }

  private byte[] tunnelled() {
    ByteBuffer message = ByteBuffer.allocate(58 + packet.length).put(plain, 0, 26);
    message.putShort((short) 32).putInt(TUN_IPV6_SRC).putLong(-1).putLong(1);
    message.putInt(IN_PORT).putInt(3).putShort((short) 0).put(packet);
    return message.putShort(2, (short) message.capacity()).array();
  }
}
