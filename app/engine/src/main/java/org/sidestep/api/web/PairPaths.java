package org.sidestep.api.web;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.sidestep.api.answer.Answer;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.verify.Hop;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Transport;

/**
 * The paths from one host to another. Packets are followed through the rules that the switches last
 * confirmed, so a page can ask often without troubling them.
 */
final class PairPaths {
  /** Enough to meet, nearly always, a detour that takes one flow in 256. */
  private static final int SAMPLED_FLOWS = 1024;

  private static final int PORTS = 1 << 16;

  private final Fabric fabric;
  private final SimulatedNetwork switches;
  private final Host source;
  private final Host target;

  private PairPaths(Snapshot snapshot, String from, String to) {
    fabric = snapshot.plan().fabric();
    source = host(from);
    target = host(to);
    switches = new SimulatedNetwork(fabric, snapshot.installed(), snapshot.view().idlePorts());
  }

  /**
   * The primary path, the backup round each of its links, and the detours. Hosts are named by MAC.
   */
  static Paths of(Snapshot snapshot, String from, String to) {
    return new PairPaths(snapshot, from, to)
        .paths(
            snapshot.plan().tables(), snapshot.traffic().detours().isEmpty() ? 0 : SAMPLED_FLOWS);
  }

  private Paths paths(RoutingTables tables, int samples) {
    List<Integer> primary = primary(tables);
    Transport plain = Transport.udp();
    Set<List<Integer>> detours = new LinkedHashSet<>();
    Random random = new Random(0);
    for (int i = 0; i < samples; i++) {
      Transport flow =
          Transport.of(
              Protocols.IPV4,
              i == 0 ? Protocols.ICMP : Protocols.UDP,
              random.nextInt(PORTS),
              random.nextInt(PORTS));
      Trace trace = trace(flow, Set.of());
      if (arcs(trace).equals(primary)) {
        plain = flow;
      } else if (trace.outcome() == Outcome.DELIVERED) {
        detours.add(arcs(trace));
      }
    }

    ImmutableList.Builder<HostPath> backups = ImmutableList.builder();
    for (int arc : primary) {
      Trace trace = trace(plain, Set.of(Network.linkOf(arc)));
      backups.add(path(arcs(trace), trace.outcome() == Outcome.DELIVERED, Optional.of(id(arc))));
    }
    return new AutoValue_PairPaths_Paths(
        path(primary, !primary.isEmpty() || node(source) == node(target), Optional.empty()),
        backups.build(),
        detours.stream()
            .map(arcs -> path(arcs, true, Optional.empty()))
            .collect(toImmutableList()));
  }

  private List<Integer> primary(RoutingTables tables) {
    List<Integer> arcs = new ArrayList<>();
    int arc = tables.primary(node(source), node(target));
    while (arc != Network.NONE) {
      arcs.add(arc);
      arc = tables.primary(fabric.network().head(arc), node(target));
    }
    return arcs;
  }

  private Trace trace(Transport flow, Set<Integer> failedLinks) {
    return switches.trace(
        source.location(), Packet.of(source.mac(), target.mac(), List.of(), flow), failedLinks);
  }

  private List<Integer> arcs(Trace trace) {
    List<Integer> arcs = new ArrayList<>();
    for (Hop hop : trace.hops()) {
      int back = fabric.arc(hop.in());
      if (back != Network.NONE) {
        arcs.add(Network.reverse(back));
      }
    }
    return arcs;
  }

  private HostPath path(List<Integer> arcs, boolean arrives, Optional<String> without) {
    Network network = fabric.network();
    ImmutableList.Builder<String> nodes = ImmutableList.builder();
    nodes.add(network.nodes().get(node(source)).id());
    arcs.forEach(arc -> nodes.add(network.nodes().get(network.head(arc)).id()));
    return new AutoValue_PairPaths_HostPath(
        arrives, nodes.build(), arcs.stream().map(this::id).collect(toImmutableList()), without);
  }

  private String id(int arc) {
    return fabric.network().links().get(Network.linkOf(arc)).id();
  }

  private int node(Host host) {
    return fabric.node(host.location().dpid());
  }

  private Host host(String mac) {
    return fabric.hosts().stream()
        .filter(host -> host.mac().toString().equals(mac))
        .findAny()
        .orElseThrow(() -> new InvalidInputException("no route is planned for host '" + mac + "'"));
  }

  @AutoValue
  abstract static class Paths implements Answer {
    abstract HostPath primary();

    abstract ImmutableList<HostPath> backups();

    abstract ImmutableList<HostPath> detours();
  }

  /** A path. A backup names the link that it does without. */
  @AutoValue
  abstract static class HostPath implements Answer {
    abstract boolean arrives();

    abstract ImmutableList<String> nodes();

    abstract ImmutableList<String> links();

    @JsonInclude(NON_ABSENT)
    abstract Optional<String> without();
  }
}
