package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.model.Mac;
import org.sidestep.openflow.Sender;

class SenderTest {
  @ParameterizedTest
  @ValueSource(strings = {"0806", "8100 0005 0806", "88a8 0005 8100 e007 0806"})
  void readsArpThroughTheHostsOwnTags(String tagsAndType) {
    assertThat(Sender.read(Packets.ethernet(2, tagsAndType, Packets.arpBody(2, "10.0.0.2"))))
        .contains(Sender.of(Mac.of(2), List.of("10.0.0.2")));
  }

  @Test
  void takesTheTargetOfAnAdvertisementButNotOfASolicitation() {
    assertThat(addresses(Packets.ndp(2, 135, 255, "fe80::2", "fd00::9"))).containsOnly("fe80::2");
    assertThat(addresses(Packets.ndp(2, 136, 255, "fe80::2", "fd00::2")))
        .containsOnly("fe80::2", "fd00::2");
  }

  @Test
  void takesNoAddressThatTheSenderDoesNotClaim() {
    assertThat(
            List.of(
                Packets.arp(2, "0.0.0.0"),
                Packets.arp(2, "224.0.0.1"),
                Packets.arp(2, "255.255.255.255"),
                Packets.ethernet(2, "0806", Packets.arpBody(3, "10.0.0.3")),
                Packets.ndp(2, 135, 255, "::", "fd00::2"),
                Packets.ndp(2, 136, 254, "fd00::2", "fd00::2"),
                Packets.ndp(2, 128, 255, "fd00::2", "fd00::2")))
        .allSatisfy(frame -> assertThat(addresses(frame)).isEmpty());
  }

  @Test
  void tellsNeighbourAndRouterDiscoveryFromOtherFrames() {
    for (int type = 128; type < 140; type++) {
      assertThat(Sender.isNdp(Packets.ndp(2, type, 255, "fe80::2", "fd00::2")))
          .isEqualTo(List.of(133, 134, 135, 136).contains(type));
    }
    byte[] solicitation = Packets.ndp(2, 135, 255, "fe80::2", "fd00::2");
    assertThat(List.of(Packets.arp(2, "10.0.0.2"), new byte[3], Arrays.copyOf(solicitation, 54)))
        .noneMatch(Sender::isNdp);
  }

  @Test
  void findsNoSenderInAGroupOrZeroSource() {
    assertThat(Sender.read(Packets.arp(0x0100_0000_0001L, "10.0.0.1"))).isEmpty();
    assertThat(Sender.read(Packets.arp(0, "10.0.0.1"))).isEmpty();
  }

  @Test
  void takesOnlyTheMacFromAFrameThatIsCutShort() {
    for (byte[] frame :
        List.of(
            Packets.ethernet(2, "8100 0005 0806", Packets.arpBody(2, "10.0.0.2")),
            Packets.ndp(2, 136, 255, "fe80::2", "fd00::2"))) {
      for (int length = 0; length < frame.length; length++) {
        assertThat(Sender.read(Arrays.copyOf(frame, length)))
            .isEqualTo(
                length < 14 ? Optional.empty() : Optional.of(Sender.of(Mac.of(2), List.of())));
      }
    }
  }

  private static List<String> addresses(byte[] frame) {
    return Sender.read(frame).orElseThrow().addresses();
  }
}
