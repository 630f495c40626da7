package org.sidestep.engine.control.compile;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.Repair;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.RoutingTables.Column;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.InstalledRoutes;
import org.sidestep.engine.pipeline.NextHops;
import org.sidestep.engine.store.UnavailableException;

/**
 * Fits tables to the unreachable switches, which go on forwarding by the entries that they have.
 * Those entries replace the wanted ones, and a backup or repair that they would lead astray is left
 * out. So the result says what the network will really do.
 */
final class FrozenRoutes {

  private final Fabric fabric;
  private final Network network;
  private final Set<SwitchPort> deadEnds;
  private final RoutingTables wanted;
  private final Map<Integer, InstalledRoutes> frozen;
  private final int to;
  private final int tag;
  private final int[] primary;
  private final int[] backup;
  private final BitSet marked = new BitSet();

  /** The frozen switches whose primary port is down, and which fail over all that they get. */
  private final BitSet failedOver = new BitSet();

  private FrozenRoutes(
      View view, RoutingTables wanted, Map<Integer, InstalledRoutes> frozen, int to) {
    fabric = view.fabric();
    network = fabric.network();
    deadEnds = view.idlePorts();
    this.wanted = wanted;
    this.frozen = frozen;
    this.to = to;
    tag = view.tags().getOrDefault(fabric.dpid(to), 0);
    primary =
        IntStream.range(0, network.nodeCount()).map(node -> wanted.primary(node, to)).toArray();
    backup = IntStream.range(0, network.nodeCount()).map(node -> wanted.backup(node, to)).toArray();
    for (int node = 0; node < backup.length; node++) {
      marked.set(node, wanted.backupType(node, to) == BackupType.BACKUP);
    }
  }

  /** Throws {@link UnavailableException} if the primary entries would form a cycle. */
  static RoutingTables fit(RoutingTables wanted, View view) {
    if (view.unreachable().isEmpty()) {
      return wanted;
    }
    Map<Integer, InstalledRoutes> frozen = new HashMap<>();
    view.unreachable()
        .forEach((dpid, rules) -> frozen.put(view.fabric().node(dpid), new InstalledRoutes(rules)));
    List<Column> columns = new ArrayList<>();
    for (int to = 0; to < wanted.network().nodeCount(); to++) {
      columns.add(new FrozenRoutes(view, wanted, frozen, to).column());
    }
    return new RoutingTables(wanted.network(), columns, wanted.protection());
  }

  private Column column() {
    frozen.forEach(this::adopt);
    for (int node : frozen.keySet()) {
      if (end(node) == Network.NONE) {
        throw new UnavailableException(
            "the update waits for "
                + fabric.dpid(node).uri()
                + ", whose rules would turn back the traffic for "
                + network.nodes().get(to).id());
      }
    }
    for (int node = 0; node < primary.length; node++) {
      primary[node] = end(node) == to ? primary[node] : Network.NONE;
    }
    for (boolean pruned = true; pruned; ) {
      pruned = false;
      for (int node = 0; node < backup.length; node++) {
        if (backup[node] != Network.NONE && !backupArrives(node)) {
          dropBackup(node);
          pruned = true;
        }
      }
    }
    Column column = new Column(primary, backup, marked);
    return wanted.protection() == Protection.LINK ? column : withRepairs(column);
  }

  /**
   * Takes a frozen switch's entries. It uses the first port that has a carrier, even a dead end.
   */
  private void adopt(int node, InstalledRoutes routes) {
    Optional<Integer> first = routes.primary(tag).filter(port -> hasCarrier(node, port));
    Optional<Map.Entry<Integer, BackupType>> failover =
        routes.failovers(tag).entrySet().stream()
            .filter(hop -> hasCarrier(node, hop.getKey()))
            .findFirst();
    primary[node] =
        first
            .or(() -> failover.map(Map.Entry::getKey))
            .map(port -> arc(node, port))
            .orElse(Network.NONE);
    failedOver.set(node, first.isEmpty());
    dropBackup(node);
    if (first.isPresent() && failover.isPresent()) {
      backup[node] = arc(node, failover.get().getKey());
      marked.set(
          node, backup[node] != Network.NONE && failover.get().getValue() == BackupType.BACKUP);
    }
  }

  private boolean hasCarrier(int node, int port) {
    return arc(node, port) != Network.NONE
        || (SwitchPort.isUsable(port) && deadEnds.contains(SwitchPort.of(fabric.dpid(node), port)));
  }

  private void dropBackup(int node) {
    backup[node] = Network.NONE;
    marked.clear(node);
  }

  /** The node where the primary entries from this one end; none if they form a cycle. */
  private int end(int node) {
    int at = node;
    for (int hops = 0; primary[at] != Network.NONE; hops++) {
      if (hops == primary.length) {
        return Network.NONE;
      }
      at = network.head(primary[at]);
    }
    return at;
  }

  private boolean backupArrives(int node) {
    if (primary[node] == Network.NONE) {
      return false;
    }
    int at = node;
    for (int hops = 0; marked.get(at); hops++) {
      at = network.head(backup[at]);
      InstalledRoutes routes = frozen.get(at);
      if (hops == backup.length
          || backup[at] == Network.NONE
          || (routes != null && !routes.takesFlagged(tag))) {
        return false;
      }
    }
    return arrives(network.head(backup[at]), primary[node]);
  }

  /** Whether a packet that has failed over gets from a node to the destination without a link. */
  private boolean arrives(int node, int deadArc) {
    int at = node;
    for (; primary[at] != Network.NONE; at = network.head(primary[at])) {
      if (failedOver.get(at) || Network.linkOf(primary[at]) == Network.linkOf(deadArc)) {
        return false;
      }
    }
    return at == to;
  }

  private Column withRepairs(Column column) {
    @Nullable Repair[] repairs = new Repair[primary.length];
    BitSet exposed = new BitSet();
    for (int node = 0; node < primary.length; node++) {
      Repair repair = wanted.column(to).repair(node);
      if (repair != null
          && primary[node] == wanted.primary(node, to)
          && isInstalled(node)
          && holds(repair)) {
        repairs[node] = repair;
        exposed.set(node, wanted.column(to).isExposed(node));
      }
    }
    return column.withRepairs(repairs, exposed);
  }

  private boolean isInstalled(int node) {
    InstalledRoutes routes = frozen.get(node);
    return routes == null
        || NextHops.of(fabric, wanted, node, to).failsOverAs(routes.failovers(tag));
  }

  /**
   * Whether no hop of a repair needs a rule in a frozen switch, or ends on a path that one changes.
   */
  private boolean holds(@Nullable Repair hop) {
    if (hop == null) {
      return true;
    }
    int next = network.head(hop.arc());
    boolean onward =
        hop.then() == null
            ? wanted.primaryPath(next, to).stream()
                .allMatch(
                    arc -> primary[network.tail(arc)] == arc && !failedOver.get(network.tail(arc)))
            : !frozen.containsKey(next) && holds(hop.then());
    return onward && holds(hop.otherwise());
  }

  private int arc(int node, int port) {
    return SwitchPort.isUsable(port)
        ? fabric.arc(SwitchPort.of(fabric.dpid(node), port))
        : Network.NONE;
  }
}
