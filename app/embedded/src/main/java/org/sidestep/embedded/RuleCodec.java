package org.sidestep.embedded;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.sidestep.embedded.Frame.OF13;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.projectfloodlight.openflow.protocol.OFBucket;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupMod;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMatchV3;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.instruction.OFInstruction;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionApplyActions;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionGotoTable;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionWriteMetadata;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructions;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;

/** Translates flows and groups to OpenFlow and back. Decoding throws {@link Inexpressible}. */
final class RuleCodec {
  /** "Sidestep" in ASCII. It marks our flows for whoever reads a dump. */
  static final U64 COOKIE = U64.of(0x5369_6465_7374_6570L);

  private RuleCodec() {}

  static List<Command> encode(Changes changes) {
    List<Command> commands = new ArrayList<>();
    changes.addGroups().forEach(group -> commands.add(encode(OF13.buildGroupAdd(), group)));
    changes.modifyGroups().forEach(group -> commands.add(encode(OF13.buildGroupModify(), group)));
    changes.putFlows().forEach(flow -> commands.add(put(flow)));
    changes.removeFlows().forEach(flow -> commands.add(remove(flow)));
    changes.removeGroups().forEach(group -> commands.add(removeGroup(group.id())));
    return commands;
  }

  static Command removeGroup(int id) {
    OFMessage message =
        OF13.buildGroupDelete().setGroupType(OFGroupType.ALL).setGroup(OFGroup.of(id)).build();
    return Command.of(Frame.of(message), "the removal of group " + Integer.toUnsignedString(id));
  }

  static Flow decode(OFFlowStatsEntry entry) {
    if (entry.getIdleTimeout() != 0 || entry.getHardTimeout() != 0) {
      throw new Inexpressible("has a timeout");
    }
    Match match = MatchCodec.decode((OFMatchV3) entry.getMatch());
    FlowKey key = FlowKey.of(entry.getTableId().getValue(), entry.getPriority(), match);
    Flow flow = Flow.of(key, List.of());
    for (OFInstruction instruction : entry.getInstructions()) {
      flow = with(flow, instruction);
    }
    return flow;
  }

  static Group decode(OFGroupDescStatsEntry entry) {
    OFGroupType type = entry.getGroupType();
    if (type != OFGroupType.ALL && type != OFGroupType.FF) {
      throw new Inexpressible("is of type " + type);
    }
    return Group.of(
        entry.getGroup().getGroupNumber(),
        type == OFGroupType.ALL ? Group.Type.ALL : Group.Type.FAST_FAILOVER,
        entry.getBuckets().stream().map(RuleCodec::decode).collect(toImmutableList()));
  }

  private static Bucket decode(OFBucket bucket) {
    if (!bucket.getWatchGroup().equals(OFGroup.ANY)) {
      throw new Inexpressible("watches a group");
    }
    List<Action> actions = ActionCodec.decode(bucket.getActions());
    int port = bucket.getWatchPort().getPortNumber();
    if (bucket.getWatchPort().equals(OFPort.ANY)) {
      return Bucket.of(actions);
    } else if (SwitchPort.isUsable(port)) {
      return Bucket.watching(port, actions);
    }
    throw new Inexpressible("watches a reserved port");
  }

  private static Flow with(Flow flow, OFInstruction instruction) {
    if (instruction instanceof OFInstructionApplyActions) {
      List<OFAction> actions = ((OFInstructionApplyActions) instruction).getActions();
      return Flow.of(flow.key(), ActionCodec.decode(actions), flow.metadata(), flow.nextTable());
    } else if (instruction instanceof OFInstructionGotoTable) {
      return flow.thenTable(((OFInstructionGotoTable) instruction).getTableId().getValue());
    } else if (instruction instanceof OFInstructionWriteMetadata) {
      OFInstructionWriteMetadata write = (OFInstructionWriteMetadata) instruction;
      if (write.getMetadataMask().equals(U64.NO_MASK)) {
        return flow.writing(write.getMetadata().getValue());
      }
    }
    throw new Inexpressible("has a foreign " + instruction.getType() + " instruction");
  }

  private static Command put(Flow flow) {
    OFInstructions make = OF13.instructions();
    List<OFInstruction> instructions = new ArrayList<>();
    if (!flow.actions().isEmpty()) {
      instructions.add(make.applyActions(ActionCodec.encode(flow.actions())));
    }
    flow.metadata()
        .ifPresent(value -> instructions.add(make.writeMetadata(U64.of(value), U64.NO_MASK)));
    flow.nextTable().ifPresent(table -> instructions.add(make.gotoTable(TableId.of(table))));
    return encode(OF13.buildFlowAdd().setCookie(COOKIE).setInstructions(instructions), flow);
  }

  private static Command remove(Flow flow) {
    return encode(OF13.buildFlowDeleteStrict(), flow);
  }

  private static Command encode(OFFlowMod.Builder message, Flow flow) {
    message
        .setTableId(TableId.of(flow.key().table()))
        .setPriority(flow.key().priority())
        .setMatch(MatchCodec.encode(flow.key().match()));
    return Command.of(Frame.of(message.build()), flow);
  }

  private static Command encode(OFGroupMod.Builder message, Group group) {
    message
        .setGroup(OFGroup.of(group.id()))
        .setGroupType(group.type() == Group.Type.ALL ? OFGroupType.ALL : OFGroupType.FF)
        .setBuckets(group.buckets().stream().map(RuleCodec::encode).collect(toImmutableList()));
    return Command.of(Frame.of(message.build()), "group " + Integer.toUnsignedString(group.id()));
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
