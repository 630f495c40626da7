package org.sidestep.engine.pipeline;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.pipeline.SwitchProgram.Layer;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Flow;

/** Compiles the rules of one switch, but for those that name a host or an LSP. */
final class SwitchCompiler {
  /** Keeps a group well inside the 64 KiB of one OpenFlow message. */
  private static final int MAX_BUCKETS = 512;

  private final Pipeline pipeline;
  private final SharedRules shared;
  private final Fabric fabric;
  private final RoutingTables tables;
  private final int node;
  private final Layer rules;
  private final GroupTable groups;
  private final Set<NextHops> pairs = new LinkedHashSet<>();
  private final SetMultimap<NextHops, Integer> turning = HashMultimap.create();

  SwitchCompiler(Pipeline pipeline, Fabric fabric, RoutingTables tables, int node, Layer rules) {
    this.pipeline = pipeline;
    this.shared = pipeline.shared();
    this.fabric = fabric;
    this.tables = tables;
    this.node = node;
    this.rules = rules;
    this.groups = rules.groups();
  }

  void compile() {
    support(Flows.discovery());
    rules.add(Phase.SUPPORT, 0, Flows.returnProbes());
    for (int i = 0; i < fabric.network().degree(node); i++) {
      int port = fabric.port(fabric.network().arcFrom(node, i));
      support(Flows.admitLink(port, fabric.limits().sharedLinks()));
    }
    addRoutes();
    addStates(addSlices() ? Tables.SLICE : Tables.NEXT_HOP);
    if (pipeline.isEdgeSwitch(node)) {
      support(Flows.learning());
      support(List.of(CrowdedPorts.pass(), Flows.dropProbeAnswers()));
      pipeline
          .jumboPorts(node)
          .forEach((port, mtu) -> rules.add(Phase.SUPPORT, 0, HostMtuFlows.of(port.port(), mtu)));
      addFlooding();
      for (SwitchPort port : fabric.edgePorts(node)) {
        rules.add(Phase.ADMIT_EDGES, 0, Flows.admitEdge(port.port()));
      }
    }
  }

  private void addRoutes() {
    rules.add(Phase.PRIMARY_ENTRIES, 0, Flows.arrive(pipeline.tag(node)));
    Depths depths = pipeline.depths();
    for (int to = 0; to < fabric.network().nodeCount(); to++) {
      if (tables.primary(node, to) == Network.NONE) {
        continue;
      }
      NextHops hops = NextHops.of(fabric, tables, node, to);
      if (pairs.add(hops)) {
        support(hops.flows(groups));
      }
      for (int port : hops.failovers().keySet()) {
        if (canComeBy(port, to) && turning.put(hops, port)) {
          rules.add(Phase.SUPPORT, 0, hops.turnBack(port, groups));
        }
      }
      int tag = pipeline.tag(to);
      rules.add(Phase.PRIMARY_ENTRIES, depths.primary(node, to), shared.primaryEntry(tag, hops));
      if (pipeline.recirculates(node) && pipeline.isEdgeSwitch(to)) {
        rules.add(
            Phase.PRIMARY_ENTRIES,
            depths.primary(node, to),
            CrowdedPorts.shortcut(tag, hops, pipeline.slices(node).containsKey(hops), groups));
      }
      if (!hasRepairs() && depths.receivesFlagged(node, to)) {
        rules.add(Phase.BACKUP_ENTRIES, depths.backup(node, to), shared.backupEntry(tag, hops));
      }
      for (int count = 1;
          count <= pipeline.flaggedDetours() && pipeline.onDetour(node, to);
          count++) {
        rules.add(
            Phase.BACKUP_ENTRIES,
            depths.backup(node, to),
            DetourFlows.backupEntry(tag, hops, count, senders(to), hasRepairs(), groups));
      }
    }
    for (RepairEntry entry : pipeline.repairEntries(node)) {
      rules.add(Phase.BACKUP_ENTRIES, entry.depth(), entry.flow(fabric, groups, shared));
    }
  }

  private boolean hasRepairs() {
    return tables.protection() != Protection.LINK;
  }

  /** Whether the neighbour at a port may send this switch packets that can still fail over. */
  private boolean canComeBy(int port, int to) {
    int arc = fabric.arc(SwitchPort.of(fabric.dpid(node), port));
    return pipeline.detourLimit() > 0
        || tables.primary(fabric.network().head(arc), to) == Network.reverse(arc);
  }

  /**
   * The ports of which one is up whenever a detoured packet has to go back. If only one link can
   * fail, the primary port will do.
   */
  private List<Integer> senders(int to) {
    if (!hasRepairs()) {
      return List.of(fabric.port(tables.primary(node, to)));
    }
    Network network = fabric.network();
    List<Integer> ports = new ArrayList<>();
    for (int i = 0; i < network.degree(node); i++) {
      int arc = network.arcFrom(node, i);
      if (tables.backup(network.head(arc), to) == Network.reverse(arc)
          && tables.backupType(network.head(arc), to) == BackupType.BACKUP) {
        ports.add(fabric.port(arc));
      }
    }
    return ports;
  }

  /** Returns whether this switch has any slices. */
  private boolean addSlices() {
    Map<NextHops, Map<Slice, Boolean>> sliced =
        Maps.filterKeys(pipeline.slices(node), pairs::contains);
    if (sliced.isEmpty()) {
      return false;
    }
    support(
        List.of(
            DetourFlows.pass(Tables.SLICE, Tables.NEXT_HOP),
            DetourFlows.pass(Tables.DETOUR, Tables.NEXT_HOP)));
    sliced.forEach(
        (hops, slices) -> {
          for (int count = 1;
              count <= pipeline.detourLimit() && Encoding.canDetour(hops.type(), count);
              count++) {
            // Slices may be detouring already, so the turn-back must be there first.
            for (int port : Sets.union(Set.of(hops.backup()), hops.failovers().keySet())) {
              rules.add(Phase.SUPPORT, 0, DetourFlows.start(hops, count, port, groups));
            }
            rules.add(Phase.SLICES, 0, DetourFlows.start(hops, count, NextHops.NO_PORT, groups));
          }
          slices.forEach(
              (slice, detoured) ->
                  rules.add(Phase.SLICES, 0, DetourFlows.slice(hops, slice, detoured)));
        });
    return true;
  }

  private void addStates(int nextTable) {
    // Packets may be sent to the slice table only once all of its flows are in.
    Phase phase = nextTable == Tables.SLICE ? Phase.ENTER_SLICES : Phase.SUPPORT;
    rules.add(phase, 0, DetourFlows.pass(Tables.STATE, nextTable));
    rules.add(Phase.SUPPORT, 0, DetourFlows.stray(Encoding.FAILING_OVER));
    for (int count = 1; count <= pipeline.flaggedDetours(); count++) {
      rules.add(Phase.SUPPORT, 0, DetourFlows.stray(Encoding.detouring(BackupType.BACKUP, count)));
    }
    for (int count = 1; count <= pipeline.detourLimit(); count++) {
      rules.add(phase, 0, DetourFlows.demote(count, nextTable));
    }
  }

  /**
   * The ingress switch makes one copy for each other edge switch, and each copy travels as
   * protected unicast. No switch floods onto a link, so nothing can storm.
   *
   * <p>The copies are a flow's actions rather than a group's buckets. Every change of route would
   * replace such a group, and ONOS reads its replicated store for each bucket that it polls.
   */
  private void addFlooding() {
    List<Bucket> outputs = new ArrayList<>();
    for (SwitchPort port : fabric.edgePorts(node)) {
      outputs.add(Bucket.of(List.of(Action.output(port.port()))));
    }
    Action toEdgePorts = all(outputs);
    rules.add(Phase.SUPPORT, 0, Flows.flood(Tables.DELIVER, List.of(toEdgePorts)));
    List<Action> copies = Lists.newArrayList(toEdgePorts);
    Map<NextHops, Action> firstHops = new HashMap<>();
    for (int to = 0; to < fabric.network().nodeCount(); to++) {
      if (pipeline.isEdgeSwitch(to) && tables.primary(node, to) != Network.NONE) {
        // A group works on a copy of the packet, so one tag serves all and only its VID changes.
        int tag = pipeline.tag(to);
        copies.addAll(firstHops.isEmpty() ? Encoding.push(tag) : List.of(shared.retag(tag)));
        NextHops hops = NextHops.of(fabric, tables, node, to);
        copies.add(firstHops.computeIfAbsent(hops, pair -> pair.forward(groups)));
      }
    }
    List<Action> flood = ImmutableList.copyOf(copies);
    rules.add(Phase.INGRESS, 0, Flows.flood(Tables.HOST, flood));
    if (pipeline.floodLimit(node) > 0) {
      FloodLimits.add(fabric.edgePorts(node), pipeline.floodLimit(node), flood, rules);
    }
  }

  private Action all(List<Bucket> copies) {
    if (copies.size() <= MAX_BUCKETS) {
      return groups.all(copies);
    }
    List<Bucket> parts = new ArrayList<>();
    for (List<Bucket> part : Lists.partition(copies, MAX_BUCKETS)) {
      parts.add(Bucket.of(List.of(all(part))));
    }
    return all(parts);
  }

  private void support(List<Flow> supporting) {
    supporting.forEach(flow -> rules.add(Phase.SUPPORT, 0, flow));
  }
}
