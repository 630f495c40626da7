package org.sidestep.engine.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ListMultimap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.SwitchRules;

/** Compiles routing tables into flows and groups. The same input always gives the same rules. */
public final class Pipeline {
  private final Fabric fabric;
  private final Detours detours;
  private final Depths depths;
  private final int[] tags;
  private final ListMultimap<Integer, RepairEntry> repairEntries;
  private final SharedRules shared = new SharedRules();
  private final BitSet edgeSwitches = new BitSet();
  private final Map<Host, Flow> toRemoteHosts = new LinkedHashMap<>();
  private final Map<Integer, BitSet> detourNodes = new HashMap<>();

  private Pipeline(Fabric fabric, RoutingTables tables, Map<Dpid, Integer> tags, Detours detours) {
    this.fabric = fabric;
    this.detours = detours;
    this.depths = new Depths(tables);
    this.tags = new int[fabric.network().nodeCount()];
    Arrays.setAll(this.tags, node -> requireNonNull(tags.get(fabric.dpid(node))));
    repairEntries = RepairEntry.byNode(tables, this.tags);
    fabric.edgePorts().forEach(port -> edgeSwitches.set(fabric.node(port.dpid())));
    for (Host host : fabric.hosts()) {
      toRemoteHosts.put(
          host, Flows.toRemoteHost(host, this.tags[fabric.node(host.location().dpid())]));
    }
  }

  /** Compiles for switches that have no tags yet. Refuses more than the encoding can name. */
  public static Program compile(Fabric fabric, RoutingTables tables) {
    return compile(fabric, tables, SwitchTags.of(fabric), Detours.none());
  }

  /** Compiles tables that were computed for the fabric's network. */
  public static Program compile(
      Fabric fabric, RoutingTables tables, Map<Dpid, Integer> tags, Detours detours) {
    Pipeline pipeline = new Pipeline(fabric, tables, tags, detours);
    pipeline.findDetourNodes(tables);
    Map<Dpid, SwitchRules> rules = new HashMap<>();
    Map<Dpid, List<Stage>> stages = new HashMap<>();
    for (int node = 0; node < fabric.network().nodeCount(); node++) {
      SwitchCompiler compiler = new SwitchCompiler(pipeline, fabric, tables, node);
      rules.put(fabric.dpid(node), compiler.compile());
      stages.put(fabric.dpid(node), compiler.stages());
    }
    return new Program(rules, stages);
  }

  private void findDetourNodes(RoutingTables tables) {
    for (int node = 0; node < tags.length; node++) {
      Set<NextHops> sliced = slices(node).keySet();
      for (int to = 0; to < tags.length && !sliced.isEmpty(); to++) {
        if (tables.backup(node, to) != Network.NONE
            && sliced.contains(NextHops.of(fabric, tables, node, to))) {
          for (int at = node; tables.backupType(at, to) == BackupType.BACKUP; ) {
            at = fabric.network().head(tables.backup(at, to));
            detourNodes.computeIfAbsent(to, key -> new BitSet()).set(at);
          }
        }
      }
    }
  }

  int tag(int node) {
    return tags[node];
  }

  SharedRules shared() {
    return shared;
  }

  Depths depths() {
    return depths;
  }

  List<RepairEntry> repairEntries(int node) {
    return repairEntries.get(node);
  }

  boolean isEdgeSwitch(int node) {
    return edgeSwitches.get(node);
  }

  /** Each host with the flow that all other edge switches have for it. */
  Map<Host, Flow> toRemoteHosts() {
    return toRemoteHosts;
  }

  Map<NextHops, Map<Slice, Boolean>> slices(int node) {
    return detours.slices().getOrDefault(fabric.dpid(node), Map.of());
  }

  /** Zero while nothing is sliced anywhere: the rules for detoured packets are then left out. */
  int detourLimit() {
    return detours.slices().isEmpty() ? 0 : detours.limit();
  }

  /** How many of a packet's detours may set the b-flag. */
  int flaggedDetours() {
    return Math.min(detourLimit(), Encoding.MAX_DETOURS - 1);
  }

  /** Whether detoured packets for the destination may reach this node with the b-flag. */
  boolean onDetour(int node, int destination) {
    BitSet nodes = detourNodes.get(destination);
    return nodes != null && nodes.get(node);
  }
}
