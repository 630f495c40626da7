package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.embedded.Frame.OF13;
import static org.sidestep.embedded.Waiting.await;

import com.google.common.primitives.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.projectfloodlight.openflow.protocol.OFBadMatchCode;
import org.projectfloodlight.openflow.protocol.OFBucket;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFHello;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketOut;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.types.OFGroup;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.openflow.RuleCodec;
import org.sidestep.openflow.SwitchException;

/** Damaged messages, at every stage of a session, cost at most the connection that sent them. */
class FuzzTest {
  private static final int SESSIONS = 1500;

  private final Random random = new Random(1);

  @Test
  void damagedMessagesCostAtMostTheirConnection() throws Exception {
    try (CapturedLog log = new CapturedLog();
        Rig rig = new Rig();
        Peer bystander = rig.connect(Long.MIN_VALUE + 12_345)) {
      ObservedSwitch before = rig.switches().get(0);
      for (int i = 0; i < SESSIONS; i++) {
        session(rig, i % 4);
      }

      bystander.sync();
      assertThat(rig.switches()).containsExactly(before);
      assertThat(log.text()).contains("is malformed", "claims a length", "cannot be read");
      assertThat(log.text().lines()).noneMatch(line -> line.matches(".*(\tat |Exception).*"));
    }
  }

  @Test
  void noPacketFromAHostCostsTheConnection() throws Exception {
    try (Rig rig = new Rig();
        Peer peer = new Peer(rig.address).handshake(1)) {
      List<byte[]> packets =
          List.of(
              peer.expect(OFPacketOut.class).getData(),
              Packets.ethernet(2, "8100 0005 0806", Packets.arpBody(2, "10.0.0.2")),
              Packets.ndp(2, 136, 255, "fe80::2", "fd00::2"));
      for (int i = 0; i < 10_000; i++) {
        int table = random.nextBoolean() ? 0 : Flows.LEARNING_TABLE;
        peer.send(Peer.packetIn(table, 1, damage(packets.get(i % packets.size()))));
      }

      peer.sync();
      assertThat(rig.switches()).hasSize(1);
      assertThat(rig.dataplane.observe().hosts()).isNotEmpty();
    }
  }

  private void session(Rig rig, int stage) throws Exception {
    CompletableFuture<?> call = CompletableFuture.completedFuture(null);
    try (Peer peer = new Peer(rig.address)) {
      List<OFMessage> script = new ArrayList<>();
      if (stage == 0) {
        script.addAll(List.of(Hello.ours().parse(OFHello.class), Peer.features(1)));
      } else if (stage == 1) {
        List<OFPortDesc> ports = List.of(Peer.port(1, true));
        script.add(OF13.buildPortDescStatsReply().setXid(peer.greet(1)).setEntries(ports).build());
      } else if (stage == 2) {
        peer.handshake(1);
        script.add(Peer.packetIn(Flows.LEARNING_TABLE, 1, Packets.arp(2, "10.0.0.2")));
        script.add(Peer.portStatus(OFPortReason.MODIFY, Peer.port(2, false)));
        script.add(OF13.errorMsgs().buildBadMatchErrorMsg().setCode(OFBadMatchCode.EPERM).build());
        script.add(OF13.echoRequest(new byte[4]));
        Collections.shuffle(script, random);
      } else {
        peer.handshake(1).sync();
        call = rig.dataplane.installed(Dpid.of(1));
        script.add(flows(peer.expect(OFFlowStatsRequest.class).getXid()));
        script.add(groups(peer.expect(OFGroupDescStatsRequest.class).getXid()));
      }
      peer.send(
          Bytes.concat(
              script.stream()
                  .map(Peer::bytes)
                  .map(bytes -> random.nextInt(3) == 0 ? bytes : damage(bytes))
                  .toArray(byte[][]::new)));
      peer.finishSending();
      peer.expectClose();
    }
    Throwable failure = await(call.handle((result, thrown) -> thrown));
    if (failure != null) {
      assertThat(failure).hasRootCauseInstanceOf(SwitchException.class);
    }
  }

  private static OFMessage flows(long xid) {
    Flow flow = Flows.discovery().get(0);
    OFFlowMod put =
        RuleCodec.put(
            Flow.of(FlowKey.of(0, 0, flow.key().match().and(Field.VLAN_PCP, 1)), flow.actions()),
            0);
    OFFlowStatsEntry entry =
        OF13.buildFlowStatsEntry()
            .setMatch(put.getMatch())
            .setInstructions(put.getInstructions())
            .build();
    return OF13.buildFlowStatsReply().setXid(xid).setEntries(List.of(entry, entry)).build();
  }

  private static OFMessage groups(long xid) {
    Group group =
        Group.of(
            1, Group.Type.ALL, List.of(Bucket.of(List.of(Action.setVlanVid(1), Action.output(1)))));
    OFBucket bucket = RuleCodec.encode(OF13.buildGroupAdd(), group).getBuckets().get(0);
    OFGroupDescStatsEntry entry =
        OF13.buildGroupDescStatsEntry()
            .setGroup(OFGroup.of(1))
            .setGroupType(OFGroupType.FF)
            .setBuckets(List.of(bucket))
            .build();
    return OF13.buildGroupDescStatsReply().setXid(xid).setEntries(List.of(entry)).build();
  }

  private byte[] damage(byte[] original) {
    byte[] bytes = original.clone();
    for (int hits = 1 + random.nextInt(6); hits > 0; hits--) {
      int[] values = {0, 0xff, random.nextInt(32), random.nextInt(256)};
      bytes[random.nextInt(bytes.length)] = (byte) values[random.nextInt(values.length)];
    }
    return random.nextInt(8) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
  }
}
