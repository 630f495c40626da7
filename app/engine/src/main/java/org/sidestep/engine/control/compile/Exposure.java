package org.sidestep.engine.control.compile;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.InstalledRoutes;

/**
 * Where tables deliver or protect less than the network's shape promises: because a link is too
 * small for the hosts' packets, or because a switch cannot be given its rules.
 */
public final class Exposure {
  private final Fabric fabric;
  private final RoutingTables tables;
  private final BitSet exposedLinks = new BitSet();
  private final BitSet smallPrimaries = new BitSet();
  private final BitSet smallBackups = new BitSet();
  private final List<String> stranded = new ArrayList<>();
  private long exposedRoutes;

  Exposure(View view, RoutingTables tables) {
    fabric = view.fabric();
    this.tables = tables;
    if (!view.unreachable().isEmpty() || !fabric.smallLinks().isEmpty()) {
      int[] hostMtus =
          IntStream.range(0, fabric.network().nodeCount())
              .map(
                  node ->
                      fabric.edgePorts(node).isEmpty()
                          ? 0
                          : fabric.limits().hostMtu(fabric.dpid(node)))
              .toArray();
      for (int to = 0; to < hostMtus.length; to++) {
        examine(to, hostMtus);
      }
    }
    view.unreachable().forEach((dpid, rules) -> examine(dpid, new InstalledRoutes(rules), view));
  }

  /** Whether some traffic would not survive the loss of a link, by its id. */
  public boolean exposes(String link) {
    int index = fabric.network().linkIndex(link);
    return index != Network.NONE && exposedLinks.get(index);
  }

  /** How many entries have a backup, but one that does not get their full-size packets through. */
  public long exposedRoutes() {
    return exposedRoutes;
  }

  /** Whether packets are lost with no further failure. */
  public boolean isLosing() {
    return !stranded.isEmpty() || !smallPrimaries.isEmpty();
  }

  public ImmutableList<String> problems() {
    ImmutableList.Builder<String> lines = ImmutableList.builder();
    fabric.smallLinks().stream().forEach(link -> lines.add(describe(link)));
    return lines.addAll(stranded).build();
  }

  private String describe(int link) {
    String effect = "it is avoided";
    if (smallPrimaries.get(link)) {
      effect = "some traffic has no other way, and loses its full-size packets";
    } else if (smallBackups.get(link)) {
      effect = "some backups have no other way, and would lose full-size packets";
    }
    return "link "
        + fabric.network().links().get(link).id()
        + " has an MTU of "
        + fabric.limits().linkMtu(fabric.start(2 * link), fabric.start(2 * link + 1))
        + ", and hosts send "
        + fabric.limits().fabricMtu()
        + "; "
        + effect;
  }

  private void examine(Dpid dpid, InstalledRoutes routes, View view) {
    boolean misdirects =
        fabric.hosts().stream()
            .anyMatch(
                host ->
                    routes.misdirects(
                        host,
                        view.tags().getOrDefault(host.location().dpid(), 0),
                        host.location().dpid().equals(dpid)));
    int node = fabric.node(dpid);
    for (int to = 0; to < fabric.network().nodeCount(); to++) {
      List<Integer> path = tables.primaryPath(node, to);
      Optional<Integer> port = routes.primary(view.tags().getOrDefault(fabric.dpid(to), 0));
      // What has failed over at its start cannot do so again.
      if (!path.isEmpty() && !port.equals(Optional.of(fabric.port(path.get(0))))) {
        path.forEach(arc -> exposedLinks.set(Network.linkOf(arc)));
      }
    }
    boolean lacksRoutes = lacksRoutes(node);

    if (lacksRoutes) {
      stranded.add(
          "the rules of " + dpid.uri() + " do not lead to every switch, and cannot be changed");
    }
    if (misdirects) {
      stranded.add(
          "the rules of " + dpid.uri() + " miss a host that has moved, and cannot be changed");
    }
  }

  private boolean lacksRoutes(int node) {
    Components components = Components.of(fabric.network());
    return IntStream.range(0, fabric.network().nodeCount())
        .anyMatch(
            to ->
                to != node
                    && !fabric.edgePorts(to).isEmpty()
                    && components.connected(node, to)
                    && tables.primary(node, to) == Network.NONE);
  }

  private void examine(int to, int[] hostMtus) {
    Network network = fabric.network();
    int[] largest = new int[hostMtus.length];
    for (int from = 0; from < hostMtus.length; from++) {
      for (int arc : tables.primaryPath(from, to)) {
        int node = network.tail(arc);
        largest[node] = Math.max(largest[node], Math.min(hostMtus[from], hostMtus[to]));
      }
    }
    for (int node = 0; node < largest.length; node++) {
      if (largest[node] == 0) {
        continue;
      }
      int link = Network.linkOf(tables.primary(node, to));
      List<Integer> backup = new ArrayList<>();
      boolean survives = tables.follow(node, to, Failure.link(network, link), backup::add);
      boolean backupFits = !survives || fit(backup, largest[node], smallBackups);
      boolean primaryFits = fit(List.of(tables.primary(node, to)), largest[node], smallPrimaries);
      if (!survives || !backupFits || !primaryFits) {
        exposedLinks.set(link);
        exposedRoutes += tables.backup(node, to) == Network.NONE ? 0 : 1;
      }
    }
  }

  /** Whether all these arcs carry a size. The links of those that do not are noted. */
  private boolean fit(List<Integer> arcs, int size, BitSet tooSmall) {
    boolean fit = true;
    for (int arc : arcs) {
      if (mtu(arc) < size) {
        tooSmall.set(Network.linkOf(arc));
        fit = false;
      }
    }
    return fit;
  }

  private int mtu(int arc) {
    return fabric.limits().linkMtu(fabric.start(arc));
  }
}
