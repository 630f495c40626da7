package org.sidestep.api.web;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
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
 * The ways from one host to another. Packets are followed through the rules that the switches last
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

  /** The primary path, the way round each of its links, and the detours. Hosts are named by MAC. */
  static ObjectNode of(Snapshot snapshot, String from, String to) {
    return new PairPaths(snapshot, from, to)
        .json(snapshot.plan().tables(), snapshot.traffic().detours().isEmpty() ? 0 : SAMPLED_FLOWS);
  }

  private ObjectNode json(RoutingTables tables, int samples) {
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

    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.set("primary", path(primary, !primary.isEmpty() || node(source) == node(target)));
    ArrayNode backups = json.putArray("backups");
    for (int arc : primary) {
      Trace trace = trace(plain, Set.of(Network.linkOf(arc)));
      backups.add(path(arcs(trace), trace.outcome() == Outcome.DELIVERED).put("without", id(arc)));
    }
    ArrayNode detoured = json.putArray("detours");
    detours.forEach(arcs -> detoured.add(path(arcs, true)));
    return json;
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

  private ObjectNode path(List<Integer> arcs, boolean arrives) {
    Network network = fabric.network();
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("arrives", arrives);
    ArrayNode nodes = json.putArray("nodes").add(network.nodes().get(node(source)).id());
    ArrayNode links = json.putArray("links");
    for (int arc : arcs) {
      nodes.add(network.nodes().get(network.head(arc)).id());
      links.add(id(arc));
    }
    return json;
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
}
