package org.sidestep.engine.model;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Every node's primary and backup entry for every destination. Each scheme is one method of filling
 * these.
 *
 * <p>For one destination the primary entries form a tree, and entries of type {@link
 * BackupType#BACKUP} lead, without a cycle, to one of type {@link BackupType#SWITCH}.
 *
 * <p>Under node or shared-risk protection a node fails over by its {@link Repair}, and the backup
 * entries serve congestion detours.
 */
public final class RoutingTables {
  private final Network network;
  private final ImmutableList<Column> columns;
  private final Protection protection;

  /** Takes one column per destination, in the order of the nodes. */
  public RoutingTables(Network network, List<Column> columns) {
    this(network, columns, Protection.LINK);
  }

  /** Takes columns that have repairs for this protection, or none if it is that of links. */
  public RoutingTables(Network network, List<Column> columns, Protection protection) {
    checkArgument(
        columns.stream().allMatch(c -> (c.repairs == null) == (protection == Protection.LINK)),
        "the columns were not made for %s protection",
        protection);
    this.protection = protection;
    checkArgument(columns.size() == network.nodeCount(), "one column per destination");
    this.network = network;
    this.columns = ImmutableList.copyOf(columns);
  }

  public Network network() {
    return network;
  }

  /** The same entries, for a network that differs only in its costs. */
  public RoutingTables over(Network other) {
    return new RoutingTables(other, columns, protection);
  }

  public Protection protection() {
    return protection;
  }

  public Column column(int destination) {
    return columns.get(destination);
  }

  /** The primary arc, or {@link Network#NONE} at the destination and where it is out of reach. */
  public int primary(int node, int destination) {
    return columns.get(destination).primary[node];
  }

  /** The backup arc, or {@link Network#NONE} where no other path exists. */
  public int backup(int node, int destination) {
    return columns.get(destination).backup[node];
  }

  /** The type of a backup entry that exists. */
  public BackupType backupType(int node, int destination) {
    return columns.get(destination).backupType(node);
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

  /** Reports the arcs that a packet crosses during a failure, and returns whether it arrives. */
  public boolean follow(int source, int destination, Failure failure, IntConsumer crossed) {
    return column(destination).follow(network, source, failure, crossed) == destination;
  }

  /** All nodes' entries for one destination. */
  public static final class Column {
    private final int[] primary;
    private final int[] backup;
    private final BitSet marked;
    private final @Nullable Repair @Nullable [] repairs;
    private final BitSet exposed;

    /**
     * Keeps its arguments, which the caller must not change afterwards.
     *
     * @param marked the nodes whose backup entry has the type {@link BackupType#BACKUP}
     */
    public Column(int[] primary, int[] backup, BitSet marked) {
      this(primary, backup, marked, null, new BitSet(0));
    }

    private Column(
        int[] primary,
        int[] backup,
        BitSet marked,
        @Nullable Repair @Nullable [] repairs,
        BitSet exposed) {
      this.primary = primary;
      this.backup = backup;
      this.marked = marked;
      this.repairs = repairs;
      this.exposed = exposed;
    }

    /** The same entries with each node's repair. Keeps its arguments too. */
    public Column withRepairs(@Nullable Repair[] repairs, BitSet exposed) {
      return new Column(primary, backup, marked, repairs, exposed);
    }

    public Column withoutRepairs() {
      return repairs == null ? this : new Column(primary, backup, marked);
    }

    public int primary(int node) {
      return primary[node];
    }

    public int backup(int node) {
      return backup[node];
    }

    public BackupType backupType(int node) {
      return marked.get(node) ? BackupType.BACKUP : BackupType.SWITCH;
    }

    /** Null under link protection, and where no other path exists. */
    public @Nullable Repair repair(int node) {
      return repairs == null ? null : repairs[node];
    }

    /** Whether labels ran out, so that some failure defeats the node's repair needlessly. */
    public boolean isExposed(int node) {
      return exposed.get(node);
    }

    /**
     * Reports the arcs that a packet crosses during a failure, exactly as the rules send it.
     *
     * @return the node where the entries end, which is the destination if that is in reach; or
     *     {@link Network#NONE} if the packet is dropped at a dead link
     */
    public int follow(Network network, int source, Failure failure, IntConsumer crossed) {
      boolean failedOver = false;
      int at = source;
      while (at != Network.NONE && primary[at] != Network.NONE) {
        if (failure.blocks(primary[at])) {
          at = failedOver ? Network.NONE : failOver(network, at, failure, crossed);
          failedOver = true;
        } else {
          crossed.accept(primary[at]);
          at = network.head(primary[at]);
        }
      }
      return at;
    }

    private int failOver(Network network, int node, Failure failure, IntConsumer crossed) {
      if (repairs != null) {
        Repair repair = repairs[node];
        return repair == null ? Network.NONE : repair.follow(network, failure, crossed);
      }
      int at = node;
      for (boolean flagged = true; flagged; at = network.head(backup[at])) {
        if (backup[at] == Network.NONE || failure.blocks(backup[at])) {
          return Network.NONE;
        }
        crossed.accept(backup[at]);
        flagged = marked.get(at);
      }
      return at;
    }
  }
}
