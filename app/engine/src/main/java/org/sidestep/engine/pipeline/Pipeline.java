package org.sidestep.engine.pipeline;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.SwitchRules;

/** Compiles routing tables into flows and groups. The same input always gives the same rules. */
public final class Pipeline {
  /** Keeps a group well inside the 64 KiB of one OpenFlow message. */
  private static final int MAX_BUCKETS = 512;

  private final Fabric fabric;
  private final RoutingTables tables;
  private final Depths depths;
  private final int[] tags;
  private final int maxFailovers;
  private final BitSet edgeSwitches = new BitSet();
  private final Map<Host, Flow> toRemoteHosts = new LinkedHashMap<>();

  private Pipeline(Fabric fabric, RoutingTables tables, Map<Dpid, Integer> tags, int maxFailovers) {
    Encoding.checkFailovers(maxFailovers);
    this.fabric = fabric;
    this.tables = tables;
    this.depths = new Depths(tables);
    this.tags = new int[fabric.network().nodeCount()];
    this.maxFailovers = maxFailovers;
    Arrays.setAll(this.tags, node -> requireNonNull(tags.get(fabric.dpid(node))));
    fabric.edgePorts().forEach(port -> edgeSwitches.set(fabric.node(port.dpid())));
    for (Host host : fabric.hosts()) {
      toRemoteHosts.put(
          host, Flows.toRemoteHost(host, this.tags[fabric.node(host.location().dpid())]));
    }
  }

  /** Compiles for switches that have no tags yet. Refuses more than the encoding can name. */
  public static Program compile(Fabric fabric, RoutingTables tables, int maxFailovers) {
    SwitchTags tags = new SwitchTags();
    int nodes = fabric.network().nodeCount();
    for (int node = 0; node < nodes; node++) {
      if (!tags.assign(fabric.dpid(node), Optional.empty())) {
        throw new InvalidInputException(
            nodes
                + " switches are more than the "
                + Encoding.MAX_SWITCHES
                + " that a tag can name");
      }
    }
    return compile(fabric, tables, tags.snapshot(), maxFailovers);
  }

  /** Compiles tables that were computed for the fabric's network. */
  public static Program compile(
      Fabric fabric, RoutingTables tables, Map<Dpid, Integer> tags, int maxFailovers) {
    Pipeline pipeline = new Pipeline(fabric, tables, tags, maxFailovers);
    Map<Dpid, SwitchRules> rules = new HashMap<>();
    Map<Dpid, List<Stage>> stages = new HashMap<>();
    for (int node = 0; node < fabric.network().nodeCount(); node++) {
      SwitchCompiler compiler = pipeline.new SwitchCompiler(node);
      rules.put(fabric.dpid(node), compiler.compile());
      stages.put(fabric.dpid(node), compiler.stages);
    }
    return new Program(rules, stages);
  }

  private final class SwitchCompiler {
    private final int node;
    private final List<Flow> flows = new ArrayList<>();
    private final List<Stage> stages = new ArrayList<>();
    private final GroupTable groups = new GroupTable();

    SwitchCompiler(int node) {
      this.node = node;
    }

    SwitchRules compile() {
      add(Phase.SUPPORT, Flows.discovery());
      for (int i = 0; i < fabric.network().degree(node); i++) {
        add(Phase.SUPPORT, 0, Flows.admitLink(fabric.port(fabric.network().arcFrom(node, i))));
      }
      addRoutes();
      if (edgeSwitches.get(node)) {
        addHosts();
        addFlooding();
        for (SwitchPort port : fabric.edgePorts(node)) {
          add(Phase.ADMIT_EDGES, 0, Flows.admitEdge(port.port()));
        }
      }
      return SwitchRules.of(flows, groups.groups());
    }

    private void addRoutes() {
      add(Phase.SUPPORT, NextHops.strayFlows(maxFailovers));
      add(Phase.PRIMARY_ENTRIES, 0, Flows.arrive(tags[node]));
      Set<NextHops> pairs = new HashSet<>();
      for (int to = 0; to < tags.length; to++) {
        if (tables.primary(node, to) == Network.NONE) {
          continue;
        }
        NextHops hops = NextHops.of(fabric, tables, node, to);
        if (pairs.add(hops)) {
          add(Phase.SUPPORT, hops.flows(groups, maxFailovers));
        }
        add(Phase.PRIMARY_ENTRIES, depths.primary(node, to), Flows.primaryEntry(tags[to], hops));
        for (int r = 1; r <= maxFailovers && depths.receivesFlagged(node, to); r++) {
          add(Phase.BACKUP_ENTRIES, depths.backup(node, to), Flows.backupEntry(tags[to], hops, r));
        }
      }
    }

    private void addHosts() {
      add(Phase.SUPPORT, Flows.learning());
      Dpid dpid = fabric.dpid(node);
      toRemoteHosts.forEach(
          (host, toRemoteHost) -> {
            if (host.location().dpid().equals(dpid)) {
              add(Phase.SUPPORT, 0, Flows.toLocalHost(Tables.DELIVER, host));
              add(Phase.INGRESS, 0, Flows.toLocalHost(Tables.HOST, host));
              add(Phase.INGRESS, 0, Flows.knownSource(host));
            } else {
              add(Phase.INGRESS, 0, toRemoteHost);
            }
          });
    }

    /**
     * The ingress switch makes one copy for each other edge switch, and each copy travels as
     * protected unicast. No switch floods onto a link, so nothing can storm.
     */
    private void addFlooding() {
      List<Bucket> copies = new ArrayList<>();
      for (SwitchPort port : fabric.edgePorts(node)) {
        copies.add(Bucket.of(List.of(Action.output(port.port()))));
      }
      add(Phase.SUPPORT, 0, Flows.flood(Tables.DELIVER, all(copies)));
      Map<NextHops, Action> firstHops = new HashMap<>();
      for (int to = edgeSwitches.nextSetBit(0); to >= 0; to = edgeSwitches.nextSetBit(to + 1)) {
        if (tables.primary(node, to) != Network.NONE) {
          List<Action> actions = new ArrayList<>(Encoding.push(tags[to]));
          NextHops hops = NextHops.of(fabric, tables, node, to);
          actions.add(firstHops.computeIfAbsent(hops, pair -> pair.firstHop(groups)));
          copies.add(Bucket.of(actions));
        }
      }
      add(Phase.INGRESS, 0, Flows.flood(Tables.HOST, all(copies)));
    }

    private Action all(List<Bucket> copies) {
      if (copies.size() <= MAX_BUCKETS) {
        return groups.use(Group.Type.ALL, copies);
      }
      List<Bucket> parts = new ArrayList<>();
      for (List<Bucket> part : Lists.partition(copies, MAX_BUCKETS)) {
        parts.add(Bucket.of(List.of(all(part))));
      }
      return all(parts);
    }

    private void add(Phase phase, List<Flow> unranked) {
      unranked.forEach(flow -> add(phase, 0, flow));
    }

    private void add(Phase phase, int rank, Flow flow) {
      flows.add(flow);
      stages.add(Stage.of(phase, rank));
    }
  }
}
