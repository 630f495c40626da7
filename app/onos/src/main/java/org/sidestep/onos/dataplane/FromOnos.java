package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.flow.instructions.L2ModificationInstruction;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.meter.Band;
import org.onosproject.net.meter.MeterId;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.onos.dataplane.SwitchDump.HeldGroup;
import org.sidestep.openflow.Inexpressible;

/** The groups and meters in ONOS's stores as the engine's. */
final class FromOnos {
  private FromOnos() {}

  static HeldGroup group(int id, GroupDescription group) {
    return HeldGroup.of(
        id,
        () -> {
          boolean failover = group.type() == GroupDescription.Type.FAILOVER;
          if (!failover && group.type() != GroupDescription.Type.ALL) {
            throw new Inexpressible("the type " + group.type());
          }
          List<Bucket> buckets = new ArrayList<>();
          for (GroupBucket bucket : group.buckets().buckets()) {
            List<Action> actions = actions(bucket.treatment());
            buckets.add(
                failover ? Bucket.watching(port(bucket.watchPort()), actions) : Bucket.of(actions));
          }
          return Group.of(id, failover ? Group.Type.FAST_FAILOVER : Group.Type.ALL, buckets);
        });
  }

  /** One of the app's own meters. */
  static Meter meter(org.onosproject.net.meter.Meter meter) {
    Band band = Iterables.getOnlyElement(meter.bands());
    boolean inPackets = meter.unit() == org.onosproject.net.meter.Meter.Unit.PKTS_PER_SEC;
    return Meter.of(
        ((MeterId) meter.meterCellId()).id().intValue(),
        inPackets ? Meter.Unit.PACKETS : Meter.Unit.KILOBITS,
        band.rate(),
        band.burst());
  }

  private static List<Action> actions(TrafficTreatment treatment) {
    return treatment.immediate().stream()
        .filter(instruction -> instruction.type() != Instruction.Type.NOACTION)
        .map(FromOnos::action)
        .collect(toImmutableList());
  }

  private static Action action(Instruction instruction) {
    if (instruction instanceof Instructions.OutputInstruction) {
      PortNumber port = ((Instructions.OutputInstruction) instruction).port();
      if (port.equals(PortNumber.IN_PORT)) {
        return Action.outputInPort();
      }
      return port.equals(PortNumber.CONTROLLER)
          ? Action.outputController()
          : Action.output(port(port));
    } else if (instruction instanceof Instructions.GroupInstruction) {
      return Action.group(((Instructions.GroupInstruction) instruction).groupId().id());
    } else if (instruction instanceof L2ModificationInstruction.ModVlanIdInstruction) {
      return Action.setVlanVid(
          ((L2ModificationInstruction.ModVlanIdInstruction) instruction).vlanId().toShort());
    } else if (instruction instanceof L2ModificationInstruction.ModVlanPcpInstruction) {
      return Action.setVlanPcp(
          ((L2ModificationInstruction.ModVlanPcpInstruction) instruction).vlanPcp());
    } else if (instruction instanceof Instructions.SetQueueInstruction
        && ((Instructions.SetQueueInstruction) instruction).port() == null) {
      return Action.setQueue((int) ((Instructions.SetQueueInstruction) instruction).queueId());
    } else if (instruction instanceof L2ModificationInstruction.ModMplsLabelInstruction) {
      return Action.setMplsLabel(
          ((L2ModificationInstruction.ModMplsLabelInstruction) instruction).label().toInt());
    } else if (instruction.equals(Instructions.pushMpls())) {
      return Action.pushMpls();
    } else if (instruction instanceof L2ModificationInstruction.ModMplsHeaderInstruction
        && ((L2ModificationInstruction) instruction).subtype()
            == L2ModificationInstruction.L2SubType.MPLS_POP) {
      return Action.popMpls(
          Short.toUnsignedInt(
              ((L2ModificationInstruction.ModMplsHeaderInstruction) instruction)
                  .ethernetType()
                  .toShort()));
    } else if (instruction.equals(Instructions.pushVlan())) {
      return Action.pushVlan();
    } else if (instruction.equals(Instructions.popVlan())) {
      return Action.popVlan();
    }
    throw new Inexpressible("the action " + instruction);
  }

  private static int port(@Nullable PortNumber port) {
    if (port == null || !SwitchPort.isUsable(port.toLong())) {
      throw new Inexpressible("the port " + port);
    }
    return (int) port.toLong();
  }
}
