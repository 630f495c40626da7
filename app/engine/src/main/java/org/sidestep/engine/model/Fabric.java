package org.sidestep.engine.model;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A network as it is wired: each node's switch, each link's ports, the edge ports and hosts. */
public final class Fabric {
  /** Where {@link #conventional} puts each switch's host. */
  private static final int HOST_PORT = 1;

  private static final long FIRST_HOST_MAC = 0x0200_0000_0001L;

  private final Network network;
  private final ImmutableList<Integer> arcPorts;
  private final ImmutableSortedSet<SwitchPort> edgePorts;
  private final ImmutableList<Host> hosts;
  private final Avoidance avoidance;
  private final FabricLimits limits;
  private final Avoidance routeAvoidance;
  private final Map<Dpid, Integer> nodeByDpid;
  private final Map<SwitchPort, Integer> arcByPort;

  /**
   * Wires a network whose nodes all have a datapath id.
   *
   * @param arcPorts for each arc, the port by which it leaves its tail
   * @param hosts each at one of the edge ports
   */
  public Fabric(
      Network network,
      List<Integer> arcPorts,
      Collection<SwitchPort> edgePorts,
      Collection<Host> hosts) {
    checkArgument(arcPorts.size() == 2 * network.linkCount(), "one port per arc");
    this.network = network;
    avoidance = Avoidance.none();
    limits = FabricLimits.none();
    routeAvoidance = avoidance;
    nodeByDpid = new HashMap<>();
    arcByPort = new HashMap<>();
    this.arcPorts = ImmutableList.copyOf(arcPorts);
    this.edgePorts = ImmutableSortedSet.copyOf(edgePorts);
    this.hosts = ImmutableList.sortedCopyOf(Comparator.comparing(Host::mac), hosts);
    for (int node = 0; node < network.nodeCount(); node++) {
      nodeByDpid.put(network.nodes().get(node).dpid().orElseThrow(), node);
    }
    for (int arc = 0; arc < arcPorts.size(); arc++) {
      Dpid tail = network.nodes().get(network.tail(arc)).dpid().orElseThrow();
      SwitchPort port = SwitchPort.of(tail, arcPorts.get(arc));
      checkArgument(
          arcByPort.put(port, arc) == null && !this.edgePorts.contains(port),
          "%s is used twice",
          port);
    }
    for (Host host : hosts) {
      checkArgument(this.edgePorts.contains(host.location()), "%s is at no edge port", host);
    }
  }

  private Fabric(Fabric wiring, Avoidance avoidance, FabricLimits limits) {
    this.avoidance = avoidance;
    this.limits = limits;
    network = wiring.network;
    arcPorts = wiring.arcPorts;
    edgePorts = wiring.edgePorts;
    hosts = wiring.hosts;
    nodeByDpid = wiring.nodeByDpid;
    arcByPort = wiring.arcByPort;
    BitSet small = smallLinks();
    // Where no link fits, none is to be preferred.
    routeAvoidance =
        small.cardinality() == network.linkCount()
            ? admissionAvoidance()
            : admissionAvoidance().and(Avoidance.ofLinks(small));
  }

  /**
   * Wires a topology as the lab does: one host on port 1 of each switch, and links on ports 2 and
   * up in their order. A node without a datapath id gets its position counted from 1, or the next
   * number after that which is free.
   */
  public static Fabric conventional(Network topology) {
    Set<Dpid> taken = new HashSet<>();
    topology.nodes().forEach(node -> node.dpid().ifPresent(taken::add));
    Network.Builder network = Network.builder();
    Integer[] ports = new Integer[2 * topology.linkCount()];
    List<Host> hosts = new ArrayList<>();
    for (int index = 0; index < topology.nodeCount(); index++) {
      Node node = topology.nodes().get(index);
      long free = index + 1L;
      while (node.dpid().isEmpty() && !taken.add(Dpid.of(free))) {
        free++;
      }
      Dpid dpid = node.dpid().orElse(Dpid.of(free));
      network.add(node.toBuilder().dpid(dpid).build());
      hosts.add(Host.of(Mac.of(FIRST_HOST_MAC + index), SwitchPort.of(dpid, HOST_PORT), List.of()));
      for (int i = 0; i < topology.degree(index); i++) {
        ports[topology.arcFrom(index, i)] = HOST_PORT + 1 + i;
      }
    }
    topology.links().forEach(network::add);
    return new Fabric(
        network.build(), Arrays.asList(ports), Lists.transform(hosts, Host::location), hosts);
  }

  public Network network() {
    return network;
  }

  /** The same wiring, of which this much, and nothing else, is a last resort. */
  public Fabric avoiding(Avoidance avoided) {
    return new Fabric(this, avoided, limits);
  }

  /** The same wiring, with these limits in place of its own. */
  public Fabric limitedTo(FabricLimits found) {
    return new Fabric(this, avoidance, found);
  }

  public FabricLimits limits() {
    return limits;
  }

  /** The links that drop the largest packets of fabric traffic, in either direction. */
  public BitSet smallLinks() {
    BitSet small = new BitSet();
    int needed = limits.fabricMtu();
    limits
        .linkMtus()
        .forEach(
            (port, mtu) -> {
              if (mtu < needed && arc(port) != Network.NONE) {
                small.set(Network.linkOf(arc(port)));
              }
            });
    return small;
  }

  /** What new paths keep off: what is avoided, and the unreachable switches. */
  public Avoidance admissionAvoidance() {
    return limits.unreachable().stream()
        .map(this::node)
        .filter(node -> node != Network.NONE)
        .map(Avoidance::ofNode)
        .reduce(avoidance, Avoidance::and);
  }

  /** What fabric traffic keeps off: all that, and the links that are too small for it. */
  public Avoidance routeAvoidance() {
    return routeAvoidance;
  }

  public Avoidance avoidance() {
    return avoidance;
  }

  /** Whether traffic for a destination should keep off an arc. */
  public boolean avoids(int arc, int destination) {
    return avoidance.bars(network, arc, destination);
  }

  /** Whether both have the same links, and avoid the same. */
  public boolean hasTopologyOf(Fabric other) {
    return network.equals(other.network)
        && avoidance.equals(other.avoidance)
        && routeAvoidance.equals(other.routeAvoidance);
  }

  public Dpid dpid(int node) {
    return network.nodes().get(node).dpid().orElseThrow();
  }

  /** The position of a switch's node, or {@link Network#NONE}. */
  public int node(Dpid dpid) {
    return nodeByDpid.getOrDefault(dpid, Network.NONE);
  }

  /** The port by which an arc leaves its tail. */
  public int port(int arc) {
    return arcPorts.get(arc);
  }

  /** The switch and port by which an arc leaves. */
  public SwitchPort start(int arc) {
    return SwitchPort.of(dpid(network.tail(arc)), port(arc));
  }

  /** The arc that leaves by a port, or {@link Network#NONE}. */
  public int arc(SwitchPort port) {
    return arcByPort.getOrDefault(port, Network.NONE);
  }

  /** The arc from one port to another, or {@link Network#NONE}. */
  public int arc(SwitchPort from, SwitchPort to) {
    int arc = arc(from);
    return arc != Network.NONE && start(Network.reverse(arc)).equals(to) ? arc : Network.NONE;
  }

  /** The ports that face hosts, whether or not one has been seen there. */
  public ImmutableSortedSet<SwitchPort> edgePorts() {
    return edgePorts;
  }

  public ImmutableSortedSet<SwitchPort> edgePorts(int node) {
    Dpid dpid = dpid(node);
    return edgePorts.subSet(
        SwitchPort.of(dpid, 1), true, SwitchPort.of(dpid, Integer.MAX_VALUE), true);
  }

  /** The hosts in the order of their MAC addresses. */
  public ImmutableList<Host> hosts() {
    return hosts;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Fabric)) {
      return false;
    }
    Fabric that = (Fabric) other;
    return hasTopologyOf(that)
        && limits.equals(that.limits)
        && arcPorts.equals(that.arcPorts)
        && edgePorts.equals(that.edgePorts)
        && hosts.equals(that.hosts);
  }

  @Override
  public int hashCode() {
    return Objects.hash(network, avoidance, limits, arcPorts, edgePorts, hosts);
  }
}
