package org.sidestep.engine.model;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Every node's primary and backup entry for every destination. Each scheme is a way to fill these.
 *
 * <p>For one destination the primary entries form a tree, and entries of type {@link
 * BackupType#BACKUP} lead, without a cycle, to one of type {@link BackupType#SWITCH}.
 */
public final class RoutingTables {
  private final Network network;
  private final ImmutableList<Column> columns;

  /** Takes one column per destination, in the order of the nodes. */
  public RoutingTables(Network network, List<Column> columns) {
    checkArgument(columns.size() == network.nodeCount(), "one column per destination");
    this.network = network;
    this.columns = ImmutableList.copyOf(columns);
  }

  public Network network() {
    return network;
  }

  /** The primary arc, or {@link Network#NONE} at the destination and where it is out of reach. */
  public int primary(int node, int destination) {
    return columns.get(destination).primary[node];
  }

  /** The backup arc, or {@link Network#NONE} where no other way exists. */
  public int backup(int node, int destination) {
    return columns.get(destination).backup[node];
  }

  /** The type of a backup entry that exists. */
  public BackupType backupType(int node, int destination) {
    return columns.get(destination).marked.get(node) ? BackupType.BACKUP : BackupType.SWITCH;
  }

  /** The arcs along primary entries; none if the destination is out of reach. */
  public List<Integer> primaryPath(int node, int destination) {
    List<Integer> path = new ArrayList<>();
    for (int arc = primary(node, destination);
        arc != Network.NONE;
        arc = primary(network.head(arc), destination)) {
      path.add(arc);
    }
    return path;
  }

  /** The arcs from a node's backup entry on; none if it has no such entry. */
  public List<Integer> backupPath(int node, int destination) {
    List<Integer> path = new ArrayList<>();
    int at = node;
    for (boolean flagged = backup(node, destination) != Network.NONE; flagged; ) {
      flagged = backupType(at, destination) == BackupType.BACKUP;
      path.add(backup(at, destination));
      at = network.head(backup(at, destination));
    }
    return path.isEmpty()
        ? path
        : ImmutableList.copyOf(Iterables.concat(path, primaryPath(at, destination)));
  }

  /** All nodes' entries for one destination. */
  public static final class Column {
    private final int[] primary;
    private final int[] backup;
    private final BitSet marked;

    /**
     * Keeps its arguments, which the caller must not change afterwards.
     *
     * @param marked the nodes whose backup entry has the type {@link BackupType#BACKUP}
     */
    public Column(int[] primary, int[] backup, BitSet marked) {
      this.primary = primary;
      this.backup = backup;
      this.marked = marked;
    }
  }
}
