package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sidestep.embedded.Frame.OF13;

import com.google.common.collect.Iterables;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.projectfloodlight.openflow.protocol.OFFlowAdd;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.openflow.RuleCodec;

/** The expected bytes follow the structures of the OpenFlow 1.3 specification. */
class CommandsTest {
  @Test
  void writesAFlowWithItsCookieAndTheAnyVidPrerequisite() {
    FlowKey key = FlowKey.of(40, 20, Match.of(Field.VLAN_PCP, 3));
    Flow flow =
        Flow.of(key, List.of(Action.setVlanVid(5), Action.outputController()))
            .writing(0x102)
            .thenTable(50);

    assertThat(body(Changes.builder().put(flow)))
        .isEqualTo(
            Packets.hex(
                "5369646573746570 0000000000000000 28 00 0000 0000 0014"
                    + "ffffffff ffffffff ffffffff 0000 0000"
                    + "0001 0011 80000d04 1000 1000 80000e01 03 00000000000000"
                    + "0004 0028 00000000"
                    + "0019 0010 80000c02 1005 000000000000"
                    + "0000 0010 fffffffd ffff 000000000000"
                    + "0002 0018 00000000 0000000000000102 ffffffffffffffff"
                    + "0001 0008 32 000000"));
  }

  @Test
  void removesOneFlowWhateverItsCookieAndOutputs() {
    Match match = Match.of(Field.VLAN_VID, 0).and(Field.VLAN_PCP, 1);

    assertThat(body(Changes.builder().remove(Flow.of(FlowKey.of(30, 30, match), List.of()))))
        .isEqualTo(
            Packets.hex(
                "0000000000000000 0000000000000000 1e 04 0000 0000 001e"
                    + "ffffffff ffffffff ffffffff 0000 0000"
                    + "0001 000f 80000c02 1000 80000e01 01 00"));
  }

  @Test
  void writesAnyForWhatABucketDoesNotWatch() {
    List<Bucket> buckets =
        List.of(Bucket.watching(2, List.of(Action.outputInPort())), Bucket.of(List.of()));

    assertThat(body(Changes.builder().add(Group.of(7, Group.Type.FAST_FAILOVER, buckets))))
        .isEqualTo(
            Packets.hex(
                "0000 03 00 00000007"
                    + "0020 0000 00000002 ffffffff 00000000 0000 0010 fffffff8 0000 000000000000"
                    + "0010 0000 ffffffff ffffffff 00000000"));
  }

  @Test
  void writesAMeterInKilobitsWithItsBurst() {
    assertThat(body(Changes.builder().modify(Meter.of(7, 6000, 600))))
        .isEqualTo(Packets.hex("0001 0005 00000007 0001 0010 00001770 00000258 00000000"));
  }

  @Test
  void readsBackTheLargestValueOfEveryField() {
    Map<Field, Long> largest =
        new HashMap<>(
            Map.of(
                Field.IN_PORT,
                (long) Integer.MAX_VALUE,
                Field.METADATA,
                -1L,
                Field.ETH_DST,
                Mac.broadcast().value(),
                Field.ETH_SRC,
                Mac.broadcast().value(),
                Field.ETH_TYPE,
                0xffffL,
                Field.VLAN_VID,
                4095L,
                Field.VLAN_PCP,
                7L,
                Field.IP_PROTO,
                254L,
                Field.ICMPV6_TYPE,
                255L));
    largest.putAll(Map.of(Field.L4_SRC, 0xffffL, Field.L4_DST, 0xffffL));
    largest.putAll(Map.of(Field.MPLS_LABEL, 0xfffffL, Field.IP_DSCP, 63L));
    Arrays.stream(Field.values()).filter(Field::isAddress).forEach(half -> largest.put(half, -1L));
    largest.putAll(Map.of(Field.IPV4_SRC, 0xffff_ffffL, Field.IPV4_DST, 0xffff_ffffL));
    Flow flow = Flow.of(FlowKey.of(254, 65_535, Match.of(largest)), List.of()).writing(-1);
    OFFlowAdd sent = only(Changes.builder().put(flow)).parse(OFFlowAdd.class);

    assertThat(EnumSet.complementOf(EnumSet.copyOf(largest.keySet())))
        .containsOnly(Field.NO_VLAN, Field.ANY_VLAN);
    assertThat(
            RuleCodec.decode(
                OF13.buildFlowStatsEntry()
                    .setTableId(sent.getTableId())
                    .setPriority(sent.getPriority())
                    .setMatch(sent.getMatch())
                    .setInstructions(sent.getInstructions())
                    .build()))
        .isEqualTo(flow);
  }

  @Test
  void refusesAGroupThatDoesNotFitInAMessage() {
    Group huge =
        Group.of(
            1, Group.Type.ALL, Collections.nCopies(2048, Bucket.of(List.of(Action.output(1)))));

    assertThatThrownBy(() -> only(Changes.builder().add(huge)))
        .hasMessageContaining("too large for OpenFlow");
  }

  private static Frame only(Changes.Builder changes) {
    return Iterables.getOnlyElement(Command.all(changes.build())).frame();
  }

  private static byte[] body(Changes.Builder changes) {
    Frame frame = only(changes);
    return frame.slice(Frame.HEADER, frame.length());
  }
}
