package org.sidestep.planner.sim;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Encoding;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.Hop;
import org.sidestep.engine.verify.SimulatedSwitch;
import org.sidestep.engine.verify.VlanTag;

/**
 * An OpenFlow switch with one host. Much as in Open vSwitch, only the first packet of its kind runs
 * through the rules, and the flow counters learn of the others from time to time.
 */
final class RuleSwitch {
  /** A packet's label holds its VLAN tag, with the PCP in the low bits. No VID is zero. */
  private static final int PCP_BITS = 3;

  long bytesFromHost;
  long bytesToHost;
  long packetsToHost;

  private final Fabric wiring;
  private final int node;
  private final Interfaces interfaces;
  private final Headers headers;
  private final @Nullable Verdict[] cache;
  private final List<Verdict> cached = new ArrayList<>();
  private final Map<FlowKey, Long> counted = new HashMap<>();
  private Map<FlowKey, Long> shown = new HashMap<>();
  private SwitchRules rules = SwitchRules.none();
  private SimulatedSwitch pipeline = new SimulatedSwitch(rules);

  RuleSwitch(Fabric wiring, int node, Interfaces interfaces, Headers headers) {
    this.wiring = wiring;
    this.node = node;
    this.interfaces = interfaces;
    this.headers = headers;
    cache = new Verdict[headers.flows()];
  }

  SwitchPort hostPort() {
    return wiring.edgePorts(node).first();
  }

  SwitchRules rules() {
    return rules;
  }

  /** A flow that is replaced keeps its counter, and one that is removed loses it. */
  void apply(Changes changes) {
    forget();
    rules = rules.after(changes);
    pipeline = new SimulatedSwitch(rules);
    counted.keySet().retainAll(rules.flows().keySet());
    shown.keySet().retainAll(rules.flows().keySet());
  }

  /** Empties the cache. */
  void forget() {
    collect();
    cached.clear();
    Arrays.fill(cache, null);
  }

  void refreshFlowCounters() {
    collect();
    shown = new HashMap<>(counted);
  }

  /** One table's byte counters, as of the last {@link #refreshFlowCounters}. */
  Map<FlowKey, Long> flowCounters(int table) {
    return Maps.toMap(
        Sets.filter(rules.flows().keySet(), key -> key.table() == table),
        key -> shown.getOrDefault(key, 0L));
  }

  int forward(SimulatedPacket packet) {
    Verdict verdict = cache[packet.flow];
    while (verdict != null && (verdict.inArc != packet.arc || verdict.inLabel != packet.label)) {
      verdict = verdict.other;
    }
    if (verdict == null) {
      verdict = judge(packet);
    }
    verdict.bytes += packet.bytes;
    bytesFromHost += packet.arc == Network.NONE ? packet.bytes : 0;
    if (verdict.nextHop == Forwarding.DELIVER) {
      bytesToHost += packet.bytes;
      packetsToHost++;
    } else if (verdict.label != packet.label) {
      packet.label = verdict.label;
      noteDetours(packet);
    }
    packet.queue = verdict.queue;
    return verdict.nextHop;
  }

  private Verdict judge(SimulatedPacket packet) {
    Hop hop =
        pipeline.process(
            packet.arc == Network.NONE ? hostPort() : wiring.start(Network.reverse(packet.arc)),
            headers.of(packet.flow, tags(packet.label)),
            port -> isUp(SwitchPort.of(wiring.dpid(node), port)));
    Verdict verdict = new Verdict(packet, hop.flows(), cache[packet.flow]);
    if (!hop.outputs().isEmpty()) {
      Hop.Output output = requireNonNull(Iterables.getOnlyElement(hop.outputs()));
      boolean delivered =
          node == packet.destination && output.port().equals(hostPort()) && output.tags().isEmpty();
      verdict.nextHop = delivered ? Forwarding.DELIVER : wiring.arc(output.port());
      verdict.queue = output.queue();
      verdict.label = label(output.tags());
    }
    cache[packet.flow] = verdict;
    cached.add(verdict);
    return verdict;
  }

  private boolean isUp(SwitchPort port) {
    return wiring.arc(port) == Network.NONE || interfaces.up(wiring.arc(port));
  }

  private void collect() {
    for (Verdict verdict : cached) {
      verdict.flows.forEach(flow -> counted.merge(flow.key(), verdict.bytes, Long::sum));
      verdict.bytes = 0;
    }
  }

  /** For the tallies, reads the PCP as {@link Encoding} lays it out. */
  private static void noteDetours(SimulatedPacket packet) {
    int pcp = packet.label % (1 << PCP_BITS);
    if (pcp > 0) {
      packet.state = pcp <= 2 ? SimulatedPacket.State.BACKUP : SimulatedPacket.State.SECONDARY;
      packet.detours = Math.max(packet.detours, Math.max(1, (pcp - 1) / 2));
    }
  }

  private static List<VlanTag> tags(int label) {
    return label == 0 ? List.of() : List.of(VlanTag.of(label >> PCP_BITS, label % (1 << PCP_BITS)));
  }

  private static int label(List<VlanTag> tags) {
    if (tags.isEmpty()) {
      return 0;
    }
    VlanTag tag = requireNonNull(Iterables.getOnlyElement(tags));
    return (tag.vid() << PCP_BITS) + tag.pcp();
  }

  /** What the rules do with one flow's packets that come by one arc with one label. */
  private static final class Verdict {
    final int inArc;
    final int inLabel;
    final List<Flow> flows;
    final @Nullable Verdict other;
    int nextHop = Forwarding.DROP;
    int queue;
    int label;
    long bytes;

    Verdict(SimulatedPacket packet, List<Flow> flows, @Nullable Verdict other) {
      this.inArc = packet.arc;
      this.inLabel = packet.label;
      this.flows = flows;
      this.other = other;
    }
  }
}
