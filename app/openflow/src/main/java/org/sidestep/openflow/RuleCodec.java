package org.sidestep.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.projectfloodlight.openflow.protocol.OFBucket;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupMod;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMatchV3;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.instruction.OFInstruction;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionApplyActions;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionClearActions;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionGotoTable;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionMeter;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionWriteMetadata;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructions;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;

/**
 * Translates flows and groups to OpenFlow 1.3, and back from 1.3 or 1.4. Decoding throws {@link
 * Inexpressible}.
 */
public final class RuleCodec {
  static final OFFactory OF13 = OFFactories.getFactory(OFVersion.OF_13);

  private RuleCodec() {}

  public static Flow decode(OFFlowStatsEntry entry) {
    if (entry.getIdleTimeout() != 0 || entry.getHardTimeout() != 0) {
      throw new Inexpressible("a timeout");
    }
    Match match = MatchCodec.decode((OFMatchV3) entry.getMatch());
    FlowKey key = FlowKey.of(entry.getTableId().getValue(), entry.getPriority(), match);
    List<Action> actions = new ArrayList<>();
    for (OFInstructionApplyActions apply :
        Iterables.filter(entry.getInstructions(), OFInstructionApplyActions.class)) {
      actions.addAll(ActionCodec.decode(apply.getActions()));
    }
    Flow flow = Flow.of(key, actions);
    for (OFInstruction instruction : entry.getInstructions()) {
      flow = with(flow, instruction);
    }
    return flow;
  }

  public static Group decode(OFGroupDescStatsEntry entry) {
    OFGroupType type = entry.getGroupType();
    if (type != OFGroupType.ALL && type != OFGroupType.FF) {
      throw new Inexpressible("the type " + type);
    }
    return Group.of(
        entry.getGroup().getGroupNumber(),
        type == OFGroupType.ALL ? Group.Type.ALL : Group.Type.FAST_FAILOVER,
        entry.getBuckets().stream().map(RuleCodec::decode).collect(toImmutableList()));
  }

  private static Bucket decode(OFBucket bucket) {
    if (!bucket.getWatchGroup().equals(OFGroup.ANY)) {
      throw new Inexpressible("a bucket that watches a group");
    }
    List<Action> actions = ActionCodec.decode(bucket.getActions());
    return bucket.getWatchPort().equals(OFPort.ANY)
        ? Bucket.of(actions)
        : Bucket.watching(MatchCodec.port(bucket.getWatchPort()), actions);
  }

  private static Flow with(Flow flow, OFInstruction instruction) {
    // ONOS's own flows clear the action set, which changes nothing where no flow fills it.
    if (instruction instanceof OFInstructionApplyActions
        || instruction instanceof OFInstructionClearActions) {
      return flow;
    } else if (instruction instanceof OFInstructionMeter) {
      return flow.meteredBy((int) ((OFInstructionMeter) instruction).getMeterId());
    } else if (instruction instanceof OFInstructionGotoTable) {
      return flow.thenTable(((OFInstructionGotoTable) instruction).getTableId().getValue());
    } else if (instruction instanceof OFInstructionWriteMetadata) {
      OFInstructionWriteMetadata write = (OFInstructionWriteMetadata) instruction;
      if (write.getMetadataMask().equals(U64.NO_MASK)) {
        return flow.writing(write.getMetadata().getValue());
      }
    }
    throw new Inexpressible("the instruction " + instruction.getType());
  }

  /** The message that adds the flow, or replaces the one with its key. */
  public static OFFlowMod put(Flow flow, long cookie) {
    OFInstructions make = OF13.instructions();
    List<OFInstruction> instructions = new ArrayList<>();
    flow.meter().ifPresent(id -> instructions.add(make.meter(Integer.toUnsignedLong(id))));
    if (!flow.actions().isEmpty()) {
      instructions.add(make.applyActions(ActionCodec.encode(flow.actions())));
    }
    flow.metadata()
        .ifPresent(value -> instructions.add(make.writeMetadata(U64.of(value), U64.NO_MASK)));
    flow.nextTable().ifPresent(table -> instructions.add(make.gotoTable(TableId.of(table))));
    return encode(
        OF13.buildFlowAdd().setCookie(U64.of(cookie)).setInstructions(instructions), flow);
  }

  public static OFFlowMod remove(Flow flow) {
    return encode(OF13.buildFlowDeleteStrict(), flow);
  }

  private static OFFlowMod encode(OFFlowMod.Builder message, Flow flow) {
    return message
        .setTableId(TableId.of(flow.key().table()))
        .setPriority(flow.key().priority())
        .setMatch(MatchCodec.encode(flow.key().match()))
        .build();
  }

  /** Completes a message that adds or modifies a group. */
  public static OFGroupMod encode(OFGroupMod.Builder message, Group group) {
    return message
        .setGroup(OFGroup.of(group.id()))
        .setGroupType(group.type() == Group.Type.ALL ? OFGroupType.ALL : OFGroupType.FF)
        .setBuckets(group.buckets().stream().map(RuleCodec::encode).collect(toImmutableList()))
        .build();
  }

  private static OFBucket encode(Bucket bucket) {
    OptionalInt watched = bucket.watchPort();
    return OF13.buildBucket()
        .setWatchPort(watched.isPresent() ? OFPort.of(watched.getAsInt()) : OFPort.ANY)
        .setWatchGroup(OFGroup.ANY)
        .setActions(ActionCodec.encode(bucket.actions()))
        .build();
  }
}
