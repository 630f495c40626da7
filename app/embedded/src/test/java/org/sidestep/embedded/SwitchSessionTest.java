package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sidestep.embedded.Frame.OF13;
import static org.sidestep.embedded.Waiting.await;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.projectfloodlight.openflow.protocol.OFBarrierRequest;
import org.projectfloodlight.openflow.protocol.OFEchoReply;
import org.projectfloodlight.openflow.protocol.OFEchoRequest;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFeaturesRequest;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFHello;
import org.projectfloodlight.openflow.protocol.OFHelloFailedCode;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.errormsg.OFHelloFailedErrorMsg;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.rules.Changes;

class SwitchSessionTest {
  private static final Dpid ONE = Dpid.of(1);

  private final Rig rig = new Rig();

  @AfterEach
  void close() {
    rig.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "04 00 0008 00000001",
        "07 00 0008 00000001",
        "06 00 0010 00000001 0001 0008 0000007e",
        "06 00 0018 00000001 0777 0005 00000000 0001 0008 00000050"
      })
  void agreesOn13WithAPeerThatOffersIt(String hello) throws Exception {
    try (Peer peer = new Peer(rig.address)) {
      peer.send(Packets.hex(hello));

      assertThat(peer.read().parse(OFHello.class).getVersion()).isEqualTo(OFVersion.OF_13);
      assertThat(peer.read().tryParse(OFFeaturesRequest.class)).isPresent();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"01 00 0008 00000009", "06 00 0010 00000009 0001 0008 00000062"})
  void refusesOtherVersionsWithAnErrorAndALogLine(String hello) throws Exception {
    try (CapturedLog log = new CapturedLog();
        Peer peer = new Peer(rig.address)) {
      peer.send(Packets.hex(hello));
      peer.read();

      OFMessage error = OFFactories.getGenericReader().readFrom(peer.read().buffer());
      peer.expectClose();

      assertThat(error.getXid()).isEqualTo(9);
      assertThat(((OFHelloFailedErrorMsg) error).getCode())
          .isEqualTo(OFHelloFailedCode.INCOMPATIBLE);
      assertThat(log.text()).contains("does not offer OpenFlow 1.3", "protocols=OpenFlow13");
    }
  }

  @Test
  void echoesDataEvenWhenItArrivesByteByByte() throws Exception {
    try (Peer peer = rig.connect(1)) {
      byte[] data = {1, 2, 3};
      for (byte b : Peer.bytes(OF13.buildEchoRequest().setXid(77).setData(data).build())) {
        peer.send(new byte[] {b});
      }

      assertThat(peer.expect(OFEchoReply.class))
          .isEqualTo(OF13.buildEchoReply().setXid(77).setData(data).build());
    }
  }

  @Test
  void dropsAPeerThatTalksButNeverFinishesTheHandshake() throws Exception {
    try (Peer peer = new Peer(rig.address)) {
      peer.greet(1);
      rig.tick(SwitchSession.HANDSHAKE_TICKS - 1);
      peer.sync();

      rig.tick(1);

      peer.expectClose();
      assertThat(rig.refreshes).hasValue(0);
    }
  }

  @Test
  void keepsAPeerThatAnswersEchoesAndDropsItWhenItStops() throws Exception {
    try (Peer peer = rig.connect(1)) {
      for (int ticks = 0; ticks <= SwitchSession.DEAD_TICKS; ticks += SwitchSession.ECHO_TICKS) {
        rig.tick(SwitchSession.ECHO_TICKS);
        peer.send(OF13.buildEchoReply().setXid(peer.expect(OFEchoRequest.class).getXid()).build());
        peer.sync();
      }
      rig.tick(SwitchSession.DEAD_TICKS - 1);
      assertThat(rig.switches()).hasSize(1);
      CompletableFuture<SwitchReport> pending = rig.dataplane.report(ONE);

      rig.tick(1);

      assertThat(rig.switches()).isEmpty();
      assertThatThrownBy(() -> await(pending))
          .hasRootCauseMessage("it does not answer echo requests");
    }
  }

  @Test
  void failsARequestThatALiveSwitchIgnores() throws Exception {
    try (Peer peer = rig.connect(1)) {
      CompletableFuture<Void> pending = rig.dataplane.apply(ONE, Changes.builder().build());
      for (int i = 0; i < Requests.TIMEOUT_TICKS; i++) {
        peer.sync();
        assertThat(pending).isNotDone();
        rig.tick(1);
      }

      assertThatThrownBy(() -> await(pending)).hasRootCauseMessage("the switch did not answer");
      assertThat(rig.switches()).hasSize(1);
    }
  }

  @Test
  void givesTheNumbersOfAnErrorThatHasNoName() throws Exception {
    try (Peer peer = rig.connect(1)) {
      CompletableFuture<Void> pending = rig.dataplane.apply(ONE, Changes.builder().build());
      long xid = peer.expect(OFBarrierRequest.class).getXid();

      peer.send(Packets.hex(String.format("04 01 000c %08x 0063 0007", xid)));

      assertThatThrownBy(() -> await(pending)).hasMessageEndingWith("error type 99, code 7");
    }
  }

  @Test
  void letsASecondConnectionReplaceTheFirst() throws Exception {
    try (Peer first = rig.connect(1)) {
      long number = rig.switches().get(0).connection();
      CompletableFuture<SwitchReport> pending = rig.dataplane.report(ONE);
      first.expect(OFFlowStatsRequest.class);

      try (Peer second = rig.connect(1)) {
        first.expectClose();
        second.sync();

        assertThat(Iterables.getOnlyElement(rig.switches()).connection()).isNotEqualTo(number);
        assertThatThrownBy(() -> await(pending)).hasMessageContaining("same datapath id");
      }
    }
  }

  @Test
  void reportsEachChangeOfAPortWithoutWaitingForATick() throws Exception {
    try (Peer peer = rig.connect(1)) {
      rig.refreshes.set(0);
      OFPortDesc disabled =
          Peer.port(2, true).createBuilder().setConfig(Set.of(OFPortConfig.PORT_DOWN)).build();

      peer.send(Peer.portStatus(OFPortReason.MODIFY, Peer.port(1, false)));
      peer.send(Peer.portStatus(OFPortReason.MODIFY, Peer.port(1, false)));
      peer.send(Peer.portStatus(OFPortReason.MODIFY, disabled));
      peer.send(Peer.portStatus(OFPortReason.DELETE, Peer.port(3, true)));
      peer.send(Peer.portStatus(OFPortReason.ADD, Peer.port(4, true)));
      peer.sync();

      assertThat(rig.refreshes).hasValue(4);
      assertThat(rig.switches().get(0).ports())
          .containsExactly(observed(1, false), observed(2, false), observed(4, true));
    }
  }

  @Test
  void keepsPortChangesThatOvertakeTheDescription() throws Exception {
    try (Peer peer = new Peer(rig.address)) {
      int xid = peer.greet(1);
      peer.send(Peer.portStatus(OFPortReason.MODIFY, Peer.port(1, false)));
      peer.send(Peer.portStatus(OFPortReason.DELETE, Peer.port(2, true)));
      List<OFPortDesc> stale = List.of(Peer.port(1, true), Peer.port(2, true));
      peer.send(OF13.buildPortDescStatsReply().setXid(xid).setEntries(stale).build());
      peer.refuseRole().sync();

      assertThat(rig.switches().get(0).ports()).containsExactly(observed(1, false));
    }
  }

  @Test
  void takesAPortThatIsNotLiveAsDownOnlyOnASwitchThatReportsLiveness() throws Exception {
    OFPortDesc dead = Peer.port(1, true);
    try (Peer silent = rig.connect(1);
        Peer peer = new Peer(rig.address)) {
      int xid = peer.greet(2);
      List<OFPortDesc> ports = List.of(dead, live(2));
      peer.send(OF13.buildPortDescStatsReply().setXid(xid).setEntries(ports).build());
      peer.refuseRole().sync();
      assertThat(rig.switches().get(1).ports())
          .containsExactly(observed(1, false), observed(2, true));

      peer.send(Peer.portStatus(OFPortReason.MODIFY, Peer.port(2, true)));
      peer.sync();
      assertThat(rig.switches().get(1).ports()).noneMatch(ObservedPort::up);

      peer.send(Peer.portStatus(OFPortReason.MODIFY, live(1)));
      peer.sync();
      silent.sync();
      assertThat(rig.switches().get(1).ports())
          .containsExactly(observed(1, true), observed(2, false));
      assertThat(rig.switches().get(0).ports()).hasSize(3).allMatch(ObservedPort::up);
    }
  }

  private static OFPortDesc live(int number) {
    return Peer.port(number, true).createBuilder().setState(Set.of(OFPortState.LIVE)).build();
  }

  private static ObservedPort observed(int number, boolean up) {
    Mac mac = Mac.of(Peer.port(number, up).getHwAddr().getLong());
    return ObservedPort.of(number, up, Optional.of(mac), Optional.of(Bandwidth.parse("10M")))
        .named("port");
  }
}
