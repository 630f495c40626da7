package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.EdgePolicy;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.SwitchRules;

/** Switches with given rules, wired as a fabric says. Safe for several threads. */
public final class SimulatedNetwork {
  private final Fabric fabric;
  private final List<SimulatedSwitch> switches = new ArrayList<>();
  private final Set<SwitchPort> otherLivePorts;
  private final boolean coreReadsSource;
  private final Map<Failure, Components> splits = new ConcurrentHashMap<>();
  private final Components intact;

  /** Each node's link ports in ascending order, and the arcs that leave by them. */
  private final int[][] linkPorts;

  private final int[][] arcs;
  private final SwitchPort[] ends;
  private final int[] mtus;
  private final Map<Mac, SwitchPort> locations = new HashMap<>();
  private final Map<Dpid, SwitchRules> rules;
  private final PolicyOracle policy;
  private final Supplier<SimulatedNetwork> unfiltered = Suppliers.memoize(this::removePolicy);

  /**
   * Wires the switches. One that has no rules here drops everything.
   *
   * @param deadEnds ports that have a carrier but lead nowhere: a fast-failover group takes them
   *     for live, and what it sends there is lost
   */
  public SimulatedNetwork(Fabric fabric, Map<Dpid, SwitchRules> rules, Set<SwitchPort> deadEnds) {
    this.fabric = fabric;
    this.rules = ImmutableSortedMap.copyOf(rules);
    policy = new PolicyOracle(fabric);
    otherLivePorts = ImmutableSet.copyOf(Sets.union(fabric.edgePorts(), deadEnds));
    intact = Components.of(fabric.network());
    ends = new SwitchPort[2 * fabric.network().linkCount()];
    Arrays.setAll(ends, arc -> fabric.start(Network.reverse(arc)));
    mtus = new int[ends.length];
    Arrays.setAll(mtus, arc -> fabric.limits().linkMtu(fabric.start(arc)));
    fabric.hosts().forEach(host -> locations.put(host.mac(), host.location()));
    linkPorts = new int[fabric.network().nodeCount()][];
    arcs = new int[linkPorts.length][];
    boolean reads = false;
    for (int node = 0; node < fabric.network().nodeCount(); node++) {
      Dpid dpid = fabric.dpid(node);
      int here = node;
      linkPorts[node] =
          IntStream.range(0, fabric.network().degree(node))
              .map(i -> fabric.port(fabric.network().arcFrom(here, i)))
              .sorted()
              .toArray();
      arcs[node] =
          Arrays.stream(linkPorts[node])
              .map(port -> fabric.arc(SwitchPort.of(dpid, port)))
              .toArray();
      SimulatedSwitch simulated = new SimulatedSwitch(rules.getOrDefault(dpid, SwitchRules.none()));
      switches.add(simulated);
      reads |= simulated.readsSource(port -> arc(here, port) != Network.NONE);
    }
    coreReadsSource = reads;
  }

  /**
   * Follows every copy of one packet.
   *
   * @param from the edge port where it enters. It should reach the host that it is addressed to, or
   *     every other edge port if the fabric has no such host
   * @param failedLinks positions of the links that are down
   */
  public Trace trace(SwitchPort from, Packet packet, Set<Integer> failedLinks) {
    return trace(from, packet, failure(failedLinks));
  }

  /** The same under any failure, such as that of a switch or of a shared-risk group. */
  public Trace trace(SwitchPort from, Packet packet, Failure failure) {
    return trace(from, packet, location(packet.destination()), failure, 0);
  }

  /** The same for a packet that should leave by this port, or by all others if there is none. */
  public Trace trace(
      SwitchPort from, Packet packet, Optional<SwitchPort> target, Set<Integer> failedLinks) {
    return trace(from, packet, target, failure(failedLinks), 0);
  }

  /** The same for a packet of so many bytes. One of zero bytes fits every link. */
  Trace trace(
      SwitchPort from, Packet packet, Optional<SwitchPort> target, Failure failure, int size) {
    Walker walker = new Walker(this, packet, size);
    return walker.trace(walker.probe(from, packet, target), failure);
  }

  /**
   * Follows the largest packet that should arrive: the largest that both hosts take, or that the
   * LSP which takes it is said to carry.
   */
  public Trace traceFullSize(SwitchPort from, Packet packet, Failure failure, List<LspClaim> lsps) {
    Optional<SwitchPort> target = location(packet.destination());
    Optional<LspClaim> lsp = LspTraffic.taking(this, lsps, from, packet);
    int size = target.map(to -> fullSize(from, to)).orElse(0);
    if (lsp.isPresent() && lsp.get().packetSize() > 0) {
      size = Math.min(size, lsp.get().packetSize());
    }
    return trace(from, packet, target, failure, size);
  }

  /** The largest packet that the hosts at both edge ports take. */
  int fullSize(SwitchPort from, SwitchPort to) {
    return Math.min(fabric.limits().hostMtu(from), fabric.limits().hostMtu(to));
  }

  int mtu(int arc) {
    return mtus[arc];
  }

  Optional<SwitchPort> location(Mac host) {
    return Optional.ofNullable(locations.get(host));
  }

  private Failure failure(Set<Integer> links) {
    return Failure.all(
        links.stream()
            .sorted()
            .map(link -> Failure.link(fabric.network(), link))
            .collect(toImmutableList()));
  }

  Fabric fabric() {
    return fabric;
  }

  Map<Dpid, SwitchRules> rules() {
    return rules;
  }

  PolicyOracle policy() {
    return policy;
  }

  /** The same network, where the edge policy stops no packet. An LSP's sample may be any packet. */
  SimulatedNetwork withoutPolicy() {
    return policy.keepsNothingOut() ? this : unfiltered.get();
  }

  private SimulatedNetwork removePolicy() {
    Fabric open =
        fabric.limitedTo(fabric.limits().toBuilder().edgePolicy(EdgePolicy.none()).build());
    return new SimulatedNetwork(open, policy.withoutPolicy(rules), otherLivePorts);
  }

  SimulatedSwitch switchAt(int node) {
    return switches.get(node);
  }

  /** If not, packets from all sources fare alike once they have left their ingress switch. */
  boolean coreReadsSource() {
    return coreReadsSource;
  }

  /** The arc that leaves by any port number that a rule may name, or {@link Network#NONE}. */
  int arc(int node, long port) {
    int i = SwitchPort.isUsable(port) ? Arrays.binarySearch(linkPorts[node], (int) port) : -1;
    return i < 0 ? Network.NONE : arcs[node][i];
  }

  /** The port that an arc comes in by. */
  SwitchPort end(int arc) {
    return ends[arc];
  }

  /** Whether a port that is on no link has a carrier. */
  boolean hasCarrier(Dpid dpid, int port) {
    return SwitchPort.isUsable(port) && otherLivePorts.contains(SwitchPort.of(dpid, port));
  }

  Components components(Failure failure) {
    Components known = splits.get(failure);
    if (known == null) {
      Components left = Components.without(fabric.network(), failure::hasLink);
      known = left.count() > intact.count() ? left : intact;
      splits.put(failure, known);
    }
    return known;
  }
}
