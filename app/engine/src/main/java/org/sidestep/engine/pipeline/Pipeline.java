package org.sidestep.engine.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.EdgePolicy;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.pipeline.SwitchProgram.Layer;
import org.sidestep.engine.rules.Flow;

/** Compiles routing tables into flows and groups. The same input always gives the same rules. */
public final class Pipeline {
  private final Fabric fabric;
  private final Detours detours;
  private final Depths depths;
  private final int[] tags;
  private final ListMultimap<Integer, RepairEntry> repairEntries;
  private final SharedRules shared = new SharedRules();
  private final BitSet edgeSwitches = new BitSet();
  private final BitSet recirculating = new BitSet();

  /** Each edge port, once for each of its hosts. */
  private final Multiset<SwitchPort> population = HashMultiset.create();

  /** Each host, without its addresses, and the flow that all other edge switches have for it. */
  private final Map<Host, Flow> toRemoteHosts = new LinkedHashMap<>();

  /** For each node, the destinations whose detoured packets may reach it with the b-flag. */
  private final SetMultimap<Integer, Integer> detouredTo = HashMultimap.create();

  private Pipeline(Fabric fabric, RoutingTables tables, Map<Dpid, Integer> tags, Detours detours) {
    this.fabric = fabric;
    this.detours = detours;
    this.depths = new Depths(tables);
    this.tags = new int[fabric.network().nodeCount()];
    Arrays.setAll(this.tags, node -> requireNonNull(tags.get(fabric.dpid(node))));
    repairEntries = RepairEntry.byNode(tables, this.tags);
    fabric.edgePorts().forEach(port -> edgeSwitches.set(fabric.node(port.dpid())));
    for (Host host : fabric.hosts()) {
      population.add(host.location());
      toRemoteHosts.put(
          Host.of(host.mac(), host.location(), List.of()),
          Flows.toRemoteHost(host, this.tags[fabric.node(host.location().dpid())]));
    }
    for (SwitchPort port : population.elementSet()) {
      if (isCrowded(port) && fabric.limits().takes(port.dpid(), Feature.RECIRCULATION)) {
        recirculating.set(fabric.node(port.dpid()));
      }
    }
  }

  /** Compiles for switches that have no tags yet. Refuses more than the encoding can name. */
  public static Program compile(Fabric fabric, RoutingTables tables) {
    return compile(fabric, tables, SwitchTags.of(fabric), Detours.none());
  }

  /** Compiles tables that were computed for the fabric's network. */
  public static Program compile(
      Fabric fabric, RoutingTables tables, Map<Dpid, Integer> tags, Detours detours) {
    return compile(fabric, tables, tags, detours, Program.empty());
  }

  /** Gives the same rules, but takes from an earlier program whatever has not changed. */
  public static Program compile(
      Fabric fabric,
      RoutingTables tables,
      Map<Dpid, Integer> tags,
      Detours detours,
      Program earlier) {
    Pipeline pipeline = new Pipeline(fabric, tables, tags, detours);
    pipeline.findDetourNodes(tables);
    return pipeline.program(tables, earlier);
  }

  private Program program(RoutingTables tables, Program earlier) {
    int[] ports = IntStream.range(0, 2 * fabric.network().linkCount()).map(fabric::port).toArray();
    List<Object> common =
        List.of(tables, Ints.asList(tags), Ints.asList(ports), edgeSwitches, detourLimit());
    List<Object> hosts = List.copyOf(toRemoteHosts.keySet());
    Map<Dpid, SwitchProgram> switches = new HashMap<>();
    for (int index = 0; index < tags.length; index++) {
      int node = index;
      Dpid dpid = fabric.dpid(node);
      SwitchProgram routes =
          SwitchProgram.EMPTY.plus(
              List.of(
                  common,
                  fabric.edgePorts(node),
                  fabric.limits().sharedLinks(),
                  floodLimit(node),
                  jumboPorts(node),
                  recirculates(node),
                  slices(node),
                  Set.copyOf(detouredTo.get(node))),
              earlier.of(dpid),
              rules -> new SwitchCompiler(this, fabric, tables, node, rules).compile());
      switches.put(
          dpid, isEdgeSwitch(node) ? withEdge(node, routes, hosts, earlier.of(dpid)) : routes);
    }
    return new Program(switches);
  }

  /** Adds the layers of a switch with edge ports: its hosts, and any policy. */
  private SwitchProgram withEdge(
      int node, SwitchProgram routes, List<Object> hosts, SwitchProgram earlier) {
    Dpid dpid = fabric.dpid(node);
    SwitchProgram withHosts = routes.plus(hosts, earlier, rules -> addHosts(dpid, rules));
    EdgePolicy policy = fabric.limits().edgePolicy();
    if (!PolicyFlows.areNeeded(policy, dpid)) {
      return withHosts;
    }
    return withHosts.plus(
        List.of(policy.at(dpid)),
        earlier,
        rules -> PolicyFlows.add(policy, dpid, fabric.edgePorts(node), rules));
  }

  private void addHosts(Dpid dpid, Layer rules) {
    Set<SwitchPort> ports = fabric.edgePorts(fabric.node(dpid));
    Set<SwitchPort> crowded = Sets.filter(ports, this::isCrowded);
    if (recirculates(fabric.node(dpid))) {
      CrowdedPorts.addRecirculation(rules);
    }
    if (!crowded.isEmpty() && ports.size() == 1) {
      CrowdedPorts.addSolePort(Iterables.getOnlyElement(ports).port(), rules);
    }
    toRemoteHosts.forEach(
        (host, toRemoteHost) -> {
          if (host.location().dpid().equals(dpid)) {
            rules.add(Phase.SUPPORT, 0, Flows.toLocalHost(Tables.DELIVER, host));
            rules.add(Phase.INGRESS, 0, Flows.toLocalHost(Tables.HOST, host));
            int next = crowded.contains(host.location()) ? Tables.RECIRCULATE : Tables.HOST;
            rules.add(Phase.INGRESS, 0, Flows.knownSource(host, next));
          } else {
            rules.add(Phase.INGRESS, 0, toRemoteHost);
          }
        });
  }

  private boolean isCrowded(SwitchPort port) {
    return population.count(port) > CrowdedPorts.FEW_HOSTS;
  }

  /** Whether a switch recirculates the packets of some edge port. */
  boolean recirculates(int node) {
    return recirculating.get(node);
  }

  private void findDetourNodes(RoutingTables tables) {
    for (int node = 0; node < tags.length; node++) {
      Set<NextHops> sliced = slices(node).keySet();
      for (int to = 0; to < tags.length && !sliced.isEmpty(); to++) {
        if (tables.backup(node, to) != Network.NONE
            && sliced.contains(NextHops.of(fabric, tables, node, to))) {
          for (int at = node; tables.backupType(at, to) == BackupType.BACKUP; ) {
            at = fabric.network().head(tables.backup(at, to));
            detouredTo.put(at, to);
          }
        }
      }
    }
  }

  /** The MTU of each of a switch's edge ports whose hosts send more than the usual size. */
  Map<SwitchPort, Integer> jumboPorts(int node) {
    return ImmutableMap.copyOf(
        Maps.filterKeys(fabric.limits().hostMtus(), fabric.edgePorts(node)::contains));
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

  /** In packets a second from each of a node's edge ports; zero if the switch is to set none. */
  int floodLimit(int node) {
    FabricLimits limits = fabric.limits();
    return limits.takes(fabric.dpid(node), Feature.FLOOD_METERS) ? limits.floodLimit() : 0;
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
    return detouredTo.containsEntry(node, destination);
  }
}
