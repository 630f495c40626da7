package org.sidestep.engine.balance;

import static org.sidestep.engine.model.Network.NONE;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables.Column;

/**
 * All nodes' entries for one destination, open to change.
 *
 * <p>A backup entry's type follows from the tree: it is marked exactly if it leads down the primary
 * link of a child. Marked entries therefore hold no cycle, and a node is protected against the loss
 * of its primary link if they end in an <em>exit</em>, an arc that leaves its subtree.
 */
public final class Entries {
  final int[] primary;
  final int[] backup;
  final int[] parent;
  private final Network network;

  /** Has no entries yet. */
  public Entries(Network network) {
    this.network = network;
    primary = new int[network.nodeCount()];
    Arrays.fill(primary, NONE);
    backup = primary.clone();
    parent = primary.clone();
  }

  public static Entries of(Network network, Column column) {
    Entries entries = new Entries(network);
    for (int node = 0; node < entries.primary.length; node++) {
      entries.setPrimary(node, column.primary(node));
      entries.setBackup(node, column.backup(node));
    }
    return entries;
  }

  public int primary(int node) {
    return primary[node];
  }

  public int backup(int node) {
    return backup[node];
  }

  /** The primary entries must be free of cycles before anything else is asked. */
  public void setPrimary(int node, int arc) {
    primary[node] = arc;
    parent[node] = arc == NONE ? NONE : network.head(arc);
  }

  public void setBackup(int node, int arc) {
    backup[node] = arc;
  }

  /** Whether a node lies in the subtree of {@code top}, which includes {@code top} itself. */
  boolean isWithin(int node, int top) {
    int at = node;
    while (at != NONE && at != top) {
      at = parent[at];
    }
    return at == top;
  }

  private boolean leadsDown(int arc) {
    return arc != NONE && primary[network.head(arc)] == Network.reverse(arc);
  }

  public boolean isMarked(int node) {
    return leadsDown(backup[node]);
  }

  /** Where a packet that leaves by this backup arc returns to primary entries, or none. */
  int landing(int arc) {
    int last = arc;
    while (leadsDown(last)) {
      last = backup[network.head(last)];
    }
    return last == NONE ? NONE : network.head(last);
  }

  /** Whether a node's backup entry takes its packets past the loss of its primary link. */
  public boolean isProtected(int node) {
    return backup[node] != NONE && escapes(backup[node], node);
  }

  private boolean escapes(int arc, int top) {
    int landing = arc == primary[top] ? NONE : landing(arc);
    return landing != NONE && !isWithin(landing, top);
  }

  /**
   * Protects every node that can be, and keeps the backup entries that work unless an exit for
   * another node has to pass through them. New paths are as short as can be.
   */
  public void protectAll() {
    int[] order = new int[primary.length];
    int[] queue = new int[primary.length];
    double[] distance = distances();
    IntToDoubleFunction cost = arc -> network.cost(arc) + distance[network.head(arc)];
    for (int root = 0; root < primary.length; root++) {
      for (int i = primary[root] == NONE ? subtree(root, order) - 1 : 0; i > 0; i--) {
        if (!isProtected(order[i]) && !protect(order[i], cost, queue, changed -> {})) {
          backup[order[i]] = NONE;
        }
      }
    }
  }

  /**
   * Leads a node's backup to the nearest exit of its subtree. That never harms a node below it, but
   * may harm those above.
   *
   * @param rank decides between paths that are equally near; the least wins
   * @param changed hears of each node whose entry is set
   * @return false if there is no exit
   */
  boolean protect(int top, IntToDoubleFunction rank, int[] queue, IntConsumer changed) {
    queue[0] = top;
    int best = NONE;
    for (int next = 0, size = 1; next < size && best == NONE; ) {
      for (int level = size; next < level; next++) {
        int node = queue[next];
        for (int i = 0; i < network.degree(node); i++) {
          int arc = network.arcFrom(node, i);
          if (leadsDown(arc)) {
            queue[size++] = network.head(arc);
          }
          if (escapes(arc, top)
              && (best == NONE || rank.applyAsDouble(arc) < rank.applyAsDouble(best))) {
            best = arc;
          }
        }
      }
    }
    for (int arc = best; arc != NONE; ) {
      int node = network.tail(arc);
      backup[node] = arc;
      changed.accept(node);
      arc = node == top ? NONE : Network.reverse(primary[node]);
    }
    return best != NONE;
  }

  /** Lists a subtree, parents first, and returns its size. */
  int subtree(int top, int[] nodes) {
    nodes[0] = top;
    int size = 1;
    for (int next = 0; next < size; next++) {
      int node = nodes[next];
      for (int i = 0; i < network.degree(node); i++) {
        int arc = network.arcFrom(node, i);
        if (leadsDown(arc)) {
          nodes[size++] = network.head(arc);
        }
      }
    }
    return size;
  }

  /** The cost of a node's primary path. */
  double distance(int node) {
    double cost = 0;
    for (int at = node; primary[at] != NONE; at = parent[at]) {
      cost += network.cost(primary[at]);
    }
    return cost;
  }

  /** The cost of the backup path of a node that is protected. */
  double backupDistance(int node) {
    double cost = 0;
    int at = node;
    for (boolean marked = true; marked; at = network.head(backup[at])) {
      cost += network.cost(backup[at]);
      marked = isMarked(at);
    }
    return cost + distance(at);
  }

  double[] distances() {
    double[] distances = new double[primary.length];
    Arrays.setAll(distances, this::distance);
    return distances;
  }

  /** What each node sends by its primary entry, given what starts at each. */
  double[] flows(double[] rates) {
    double[] flows = new double[rates.length];
    for (int source = 0; source < rates.length; source++) {
      for (int at = source; primary[at] != NONE; at = parent[at]) {
        flows[at] += rates[source];
      }
    }
    return flows;
  }

  void copy(Entries other) {
    System.arraycopy(other.primary, 0, primary, 0, primary.length);
    System.arraycopy(other.backup, 0, backup, 0, backup.length);
    System.arraycopy(other.parent, 0, parent, 0, parent.length);
  }

  public Column column() {
    BitSet marked = new BitSet(primary.length);
    for (int node = 0; node < primary.length; node++) {
      marked.set(node, isMarked(node));
    }
    return new Column(primary.clone(), backup.clone(), marked);
  }
}
