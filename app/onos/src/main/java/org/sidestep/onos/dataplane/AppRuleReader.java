package org.sidestep.onos.dataplane;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.intent.FlowRuleIntent;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentService;
import org.onosproject.net.packet.PacketPriority;
import org.onosproject.net.packet.PacketRequest;
import org.onosproject.net.packet.PacketService;
import org.sidestep.engine.apps.AppRule;
import org.sidestep.engine.model.Dpid;

/** Reads other applications' packet requests, flows and intents from ONOS. Its calls may block. */
final class AppRuleReader {
  private static final String ACL = "org.onosproject.acl";

  private final Services onos;
  private final CoreService core;
  private final PacketService packets;
  private final IntentService intents;

  AppRuleReader(Services onos, CoreService core, PacketService packets, IntentService intents) {
    this.onos = onos;
    this.core = core;
    this.packets = packets;
    this.intents = intents;
  }

  List<AppRule> requests() {
    List<AppRule> rules = new ArrayList<>();
    for (PacketRequest request : packets.getRequests()) {
      int priority = request.priority().priorityValue();
      boolean lastResort = priority <= PacketPriority.REACTIVE.priorityValue();
      AppRule.Builder rule =
          Selectors.rule(request.selector())
              .kind(lastResort ? AppRule.Kind.TABLE_MISS_REQUEST : AppRule.Kind.PACKET_REQUEST)
              .owner(request.appId().name())
              .priority(priority);
      if (request.deviceId().isEmpty()) {
        rules.add(rule.build());
      } else {
        Ids.dpid(request.deviceId().get()).ifPresent(dpid -> rules.add(rule.dpid(dpid).build()));
      }
    }
    return rules;
  }

  /**
   * The other applications' flows in a device's first table, which lead to any that they have in
   * other tables. Empty if ONOS lists no flow at all, not even its own, as it does while the device
   * is between two masters.
   */
  Optional<List<FlowEntry>> flows(DeviceId device) {
    List<FlowEntry> all = ImmutableList.copyOf(onos.flows().getFlowEntries(device));
    List<FlowEntry> others = new ArrayList<>();
    for (FlowEntry flow : all) {
      boolean wanted =
          flow.state() == FlowEntryState.ADDED || flow.state() == FlowEntryState.PENDING_ADD;
      if (wanted
          && flow.appId() != onos.app().id()
          && flow.appId() != onos.core().id()
          && flow.table().equals(IndexTableId.of(0))) {
        others.add(flow);
      }
    }
    return all.isEmpty() ? Optional.empty() : Optional.of(others);
  }

  /** The name of the intent that each flow was compiled from. */
  Map<FlowId, String> intentNames() {
    Map<FlowId, String> names = new HashMap<>();
    for (Intent intent : intents.getIntents()) {
      String name = "intent " + intent.key() + " of " + intent.appId().name();
      List<Intent> parts = intents.getInstallableIntents(intent.key());
      for (Intent part : parts == null ? List.<Intent>of() : parts) {
        if (part instanceof FlowRuleIntent) {
          ((FlowRuleIntent) part).flowRules().forEach(flow -> names.put(flow.id(), name));
        }
      }
    }
    return names;
  }

  List<AppRule> rules(Dpid dpid, List<FlowEntry> flows, Map<FlowId, String> intentNames) {
    Map<Short, String> apps = new HashMap<>();
    List<AppRule> rules = new ArrayList<>();
    for (FlowEntry flow : flows) {
      String app = apps.computeIfAbsent(flow.appId(), this::appName);
      rules.add(
          Selectors.rule(flow.selector())
              .kind(app.equals(ACL) ? aclKind(flow) : AppRule.Kind.FLOW)
              .owner(intentNames.getOrDefault(flow.id(), app))
              .dpid(dpid)
              .priority(flow.priority())
              .build());
    }
    return rules;
  }

  /** ONOS's {@code acl} allows a packet by sending it to the controller, for another to forward. */
  private static AppRule.Kind aclKind(FlowRule flow) {
    boolean drops =
        flow.treatment().allInstructions().stream()
            .allMatch(instruction -> instruction.type() == Instruction.Type.NOACTION);
    return drops ? AppRule.Kind.DENY : AppRule.Kind.ALLOW;
  }

  private String appName(short id) {
    ApplicationId app = core.getAppId(id);
    return app == null ? "application " + id : app.name();
  }
}
