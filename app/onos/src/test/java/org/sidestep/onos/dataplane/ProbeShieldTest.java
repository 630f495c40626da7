package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.onlab.packet.ChassisId;
import org.onlab.packet.Ethernet;
import org.onlab.packet.MacAddress;
import org.onlab.packet.ONOSLLDP;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.LoopProbe;
import org.sidestep.engine.probe.LoopProbeCodec;
import org.sidestep.openflow.Lldp;

class ProbeShieldTest {
  private static final SwitchPort PORT = SwitchPort.of(Dpid.of(7), 3);

  @Test
  void knowsTheProbesOfLoopsAndOfSizes() {
    assertThat(isProbe(new LoopProbeCodec().encode(LoopProbe.of(PORT, Duration.ZERO)))).isTrue();
    assertThat(isProbe(Lldp.frame(PORT, Optional.empty(), "token"))).isTrue();
  }

  @Test
  void leavesOnossOwnProbesAndShortFramesAlone() {
    Ethernet frame = new Ethernet();
    frame.setSourceMACAddress(MacAddress.valueOf(1)).setDestinationMACAddress(MacAddress.ONOS_LLDP);
    frame.setPayload(ONOSLLDP.onosSecureLLDP("of:7", new ChassisId(7), 3, "secret"));

    assertThat(isProbe(frame.setEtherType(Ethernet.TYPE_LLDP).serialize())).isFalse();
    assertThat(isProbe(frame.setEtherType(Ethernet.TYPE_BSN).serialize())).isFalse();
    assertThat(isProbe(new byte[16])).isFalse();
  }

  private static boolean isProbe(byte[] frame) {
    return ProbeShield.isProbe(ByteBuffer.wrap(frame));
  }
}
