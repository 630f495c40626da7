package org.sidestep.engine.plan;

import static org.sidestep.engine.model.Network.NONE;

import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.Repair;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.RoutingTables.Column;

/**
 * The present network in the plan's order, with what is new at the end. Ties between repairs are
 * broken by position, so only this order gives the repairs that the plan was balanced with.
 */
final class Reordering {
  final Network network;
  private final Matching matching;

  /** By node of {@link #network}: the present one. */
  private final int[] nodes;

  /** By link of {@link #network}: the present arc from its source. */
  private final int[] arcs;

  Reordering(Matching matching) {
    this.matching = matching;
    Network present = matching.present;
    nodes = IntStream.concat(found(matching.nodes), matching.newNodes()).toArray();
    arcs = IntStream.concat(found(matching.links), matching.newLinks().map(l -> 2 * l)).toArray();
    Network.Builder ordered = Network.builder();
    Arrays.stream(nodes).mapToObj(present.nodes()::get).forEach(ordered::add);
    for (int arc : arcs) {
      Link link = present.links().get(Network.linkOf(arc));
      ordered.add(arc % 2 == 0 ? link : link.reversed());
    }
    network = ordered.build();
  }

  private static IntStream found(int[] matches) {
    return Arrays.stream(matches).filter(match -> match != NONE);
  }

  /** By planned node: its position in {@link #network}, or none. */
  int[] plannedNodes() {
    return positions(matching.nodes);
  }

  int[] plannedLinks() {
    return positions(matching.links);
  }

  private static int[] positions(int[] matches) {
    int[] positions = new int[matches.length];
    int next = 0;
    for (int i = 0; i < matches.length; i++) {
      positions[i] = matches[i] == NONE ? NONE : next++;
    }
    return positions;
  }

  /** The same tables in the present network's own order. */
  RoutingTables restore(RoutingTables tables) {
    Column[] columns = new Column[nodes.length];
    for (int to = 0; to < nodes.length; to++) {
      columns[nodes[to]] = restore(tables.column(to), tables.protection());
    }
    return new RoutingTables(matching.present, Arrays.asList(columns), tables.protection());
  }

  private Column restore(Column column, Protection protection) {
    int[] primary = new int[nodes.length];
    int[] backup = new int[nodes.length];
    BitSet marked = new BitSet();
    BitSet exposed = new BitSet();
    @Nullable Repair[] repairs = new Repair[nodes.length];
    IdentityHashMap<Repair, Repair> restored = new IdentityHashMap<>();
    for (int node = 0; node < nodes.length; node++) {
      primary[nodes[node]] = arc(column.primary(node));
      backup[nodes[node]] = arc(column.backup(node));
      marked.set(nodes[node], column.backupType(node) == BackupType.BACKUP);
      exposed.set(nodes[node], column.isExposed(node));
      repairs[nodes[node]] = restore(column.repair(node), restored);
    }
    Column plain = new Column(primary, backup, marked);
    return protection == Protection.LINK ? plain : plain.withRepairs(repairs, exposed);
  }

  private @Nullable Repair restore(
      @Nullable Repair repair, IdentityHashMap<Repair, Repair> restored) {
    if (repair != null && !restored.containsKey(repair)) {
      Repair then = restore(repair.then(), restored);
      Repair otherwise = restore(repair.otherwise(), restored);
      restored.put(repair, new Repair(arc(repair.arc()), repair.label(), then, otherwise));
    }
    return restored.get(repair);
  }

  private int arc(int arc) {
    return arc == NONE ? NONE : arcs[Network.linkOf(arc)] ^ (arc % 2);
  }
}
