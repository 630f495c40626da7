package org.sidestep.onos.dataplane;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Maps;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.onlab.packet.EthType;
import org.onlab.packet.IpAddress;
import org.onlab.packet.IpPrefix;
import org.onlab.packet.MacAddress;
import org.onlab.packet.MplsLabel;
import org.onlab.packet.TpPort;
import org.onlab.packet.VlanId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.group.DefaultGroupBucket;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.DefaultGroupKey;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.meter.Band;
import org.onosproject.net.meter.DefaultBand;
import org.onosproject.net.meter.DefaultMeter;
import org.onosproject.net.meter.DefaultMeterFeatures;
import org.onosproject.net.meter.Meter.Unit;
import org.onosproject.net.meter.MeterFeatures;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterState;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.Protocols;

/** The engine's rules as ONOS's, in the forms that ONOS reads back from a switch unchanged. */
final class ToOnos {
  private ToOnos() {}

  /** ONOS derives the id from the key alone, so a flow replaces its predecessor in one message. */
  static FlowRule flow(ApplicationId app, DeviceId device, Flow flow) {
    TrafficTreatment.Builder treatment = treatment(flow.actions());
    flow.metadata().ifPresent(value -> treatment.writeMetadata(value, -1L));
    flow.nextTable().ifPresent(treatment::transition);
    flow.meter().ifPresent(id -> treatment.meter(meterId(id)));
    return DefaultFlowRule.builder()
        .fromApp(app)
        .forDevice(device)
        .forTable(flow.key().table())
        .withPriority(flow.key().priority())
        .withSelector(selector(flow.key().match()))
        .withTreatment(treatment.build())
        .makePermanent()
        .build();
  }

  static GroupDescription group(ApplicationId app, DeviceId device, Group group) {
    boolean failover = group.type() == Group.Type.FAST_FAILOVER;
    List<GroupBucket> buckets = new ArrayList<>();
    for (Bucket bucket : group.buckets()) {
      TrafficTreatment treatment = treatment(bucket.actions()).build();
      buckets.add(
          failover
              ? DefaultGroupBucket.createFailoverGroupBucket(
                  treatment, PortNumber.portNumber(bucket.watchPort().orElseThrow()), null)
              : DefaultGroupBucket.createAllGroupBucket(treatment));
    }
    return new DefaultGroupDescription(
        device,
        failover ? GroupDescription.Type.FAILOVER : GroupDescription.Type.ALL,
        new GroupBuckets(buckets),
        key(group.id()),
        group.id(),
        app);
  }

  /** In the state ADDED, so that ONOS keeps it without sending it. */
  static org.onosproject.net.meter.Meter meter(ApplicationId app, DeviceId device, Meter meter) {
    Band band =
        DefaultBand.builder()
            .ofType(Band.Type.DROP)
            .withRate(meter.rate())
            .burstSize(meter.burst())
            .build();
    DefaultMeter stored =
        (DefaultMeter)
            DefaultMeter.builder()
                .forDevice(device)
                .fromApp(app)
                .withCellId(meterId(meter.id()))
                .withUnit(meter.unit() == Meter.Unit.PACKETS ? Unit.PKTS_PER_SEC : Unit.KB_PER_SEC)
                .burst()
                .withBands(List.of(band))
                .build();
    stored.setState(MeterState.ADDED);
    return stored;
  }

  /** As much of a switch's meter features as the app relies on. */
  static MeterFeatures meterFeatures(DeviceId device, OFMeterFeatures features) {
    return DefaultMeterFeatures.builder()
        .forDevice(device)
        .withStartIndex(1)
        .withEndIndex(features.getMaxMeter())
        .withMaxBands(features.getMaxBands())
        .withMaxColors(features.getMaxColor())
        .withBandTypes(Set.of(Band.Type.DROP))
        .withUnits(Set.of(Unit.KB_PER_SEC, Unit.PKTS_PER_SEC))
        .hasBurst(true)
        .build();
  }

  static MeterId meterId(int id) {
    return MeterId.meterId(Integer.toUnsignedLong(id));
  }

  static GroupKey key(int groupId) {
    return new DefaultGroupKey(("sidestep-" + groupId).getBytes(UTF_8));
  }

  private static TrafficSelector selector(Match match) {
    TrafficSelector.Builder selector = DefaultTrafficSelector.builder();
    Maps.filterKeys(
            match.fields(), field -> field != Field.IPV6_SRC_LOW && field != Field.IPV6_DST_LOW)
        .forEach((field, value) -> selector.add(criterion(match, field, value)));
    if (match.fields().containsKey(Field.VLAN_PCP) && !match.fields().containsKey(Field.VLAN_VID)) {
      selector.matchVlanId(VlanId.ANY);
    }
    return selector.build();
  }

  private static Criterion criterion(Match match, Field field, long value) {
    long mask = match.mask(field);
    boolean tcp = Objects.equals(match.fields().get(Field.IP_PROTO), (long) Protocols.TCP);
    switch (field) {
      case IN_PORT:
        return Criteria.matchInPort(PortNumber.portNumber(value));
      case METADATA:
        return Criteria.matchMetadata(value);
      case ETH_DST:
        return mask == Match.EXACT
            ? Criteria.matchEthDst(MacAddress.valueOf(value))
            : Criteria.matchEthDstMasked(MacAddress.valueOf(value), MacAddress.valueOf(mask));
      case ETH_SRC:
        return mask == Match.EXACT
            ? Criteria.matchEthSrc(MacAddress.valueOf(value))
            : Criteria.matchEthSrcMasked(MacAddress.valueOf(value), MacAddress.valueOf(mask));
      case ETH_TYPE:
        return Criteria.matchEthType((int) value);
      case VLAN_VID:
        return Criteria.matchVlanId(VlanId.vlanId((short) value));
      case VLAN_PCP:
        return Criteria.matchVlanPcp((byte) value);
      case NO_VLAN:
        return Criteria.matchVlanId(VlanId.NONE);
      case ANY_VLAN:
        return Criteria.matchVlanId(VlanId.ANY);
      case MPLS_LABEL:
        return Criteria.matchMplsLabel(MplsLabel.mplsLabel((int) value));
      case IP_DSCP:
        return Criteria.matchIPDscp((byte) value);
      case IPV4_SRC:
        return Criteria.matchIPSrc(IpPrefix.valueOf((int) value, Integer.bitCount((int) mask)));
      case IPV4_DST:
        return Criteria.matchIPDst(IpPrefix.valueOf((int) value, Integer.bitCount((int) mask)));
      case IPV6_SRC_HIGH:
        return Criteria.matchIPv6Src(prefix(match, field, Field.IPV6_SRC_LOW));
      case IPV6_DST_HIGH:
        return Criteria.matchIPv6Dst(prefix(match, field, Field.IPV6_DST_LOW));
      case IP_PROTO:
        return Criteria.matchIPProtocol((short) value);
      case ICMPV6_TYPE:
        return Criteria.matchIcmpv6Type((short) value);
      case L4_SRC:
        return tcp
            ? port(value, mask, Criteria::matchTcpSrc, Criteria::matchTcpSrcMasked)
            : port(value, mask, Criteria::matchUdpSrc, Criteria::matchUdpSrcMasked);
      case L4_DST:
        return tcp
            ? port(value, mask, Criteria::matchTcpDst, Criteria::matchTcpDstMasked)
            : port(value, mask, Criteria::matchUdpDst, Criteria::matchUdpDstMasked);
      default:
        throw new IllegalArgumentException("no ONOS criterion for " + field);
    }
  }

  private static IpPrefix prefix(Match match, Field... halves) {
    ByteBuffer address = ByteBuffer.allocate(2 * Long.BYTES);
    int length = 0;
    for (Field half : halves) {
      address.putLong(match.fields().getOrDefault(half, 0L));
      length += match.fields().containsKey(half) ? Long.bitCount(match.mask(half)) : 0;
    }
    return IpPrefix.valueOf(IpAddress.Version.INET6, address.array(), length);
  }

  private static Criterion port(
      long value,
      long mask,
      Function<TpPort, Criterion> exact,
      BiFunction<TpPort, TpPort, Criterion> masked) {
    TpPort port = TpPort.tpPort((int) value);
    return mask == Match.EXACT ? exact.apply(port) : masked.apply(port, TpPort.tpPort((int) mask));
  }

  private static TrafficTreatment.Builder treatment(List<Action> actions) {
    TrafficTreatment.Builder treatment = DefaultTrafficTreatment.builder();
    actions.forEach(action -> treatment.add(instruction(action)));
    return treatment;
  }

  private static Instruction instruction(Action action) {
    switch (action.type()) {
      case POP_VLAN:
        return Instructions.popVlan();
      case PUSH_VLAN:
        return Instructions.pushVlan();
      case SET_VLAN_VID:
        return Instructions.modVlanId(VlanId.vlanId((short) action.argument()));
      case SET_VLAN_PCP:
        return Instructions.modVlanPcp((byte) action.argument());
      case POP_MPLS:
        return Instructions.popMpls(new EthType(action.argument()));
      case PUSH_MPLS:
        return Instructions.pushMpls();
      case SET_MPLS_LABEL:
        return Instructions.modMplsLabel(MplsLabel.mplsLabel(action.argument()));
      case SET_QUEUE:
        // With a port, ONOS would never recognise the flow again.
        return Instructions.setQueue(action.argument(), null);
      case GROUP:
        return Instructions.createGroup(new GroupId(action.argument()));
      case OUTPUT:
        return Instructions.createOutput(PortNumber.portNumber(action.argument()));
      case OUTPUT_IN_PORT:
        return Instructions.createOutput(PortNumber.IN_PORT);
      case OUTPUT_CONTROLLER:
        return Instructions.createOutput(PortNumber.CONTROLLER);
      default:
        throw new IllegalArgumentException("no ONOS instruction for " + action);
    }
  }
}
