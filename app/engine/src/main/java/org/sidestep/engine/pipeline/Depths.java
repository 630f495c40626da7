package org.sidestep.engine.pipeline;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.BitSet;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/** How far each entry is from the end of its path, which sets its place in an update. */
final class Depths {
  private final int[][] primary;
  private final int[][] backup;
  private final BitSet[] flagged;

  Depths(RoutingTables tables) {
    Network network = tables.network();
    int nodes = network.nodeCount();
    primary = new int[nodes][];
    backup = new int[nodes][];
    flagged = new BitSet[nodes];
    for (int d = 0; d < nodes; d++) {
      int[] primaryNext = new int[nodes];
      int[] backupNext = new int[nodes];
      flagged[d] = new BitSet();
      for (int node = 0; node < nodes; node++) {
        int arc = tables.primary(node, d);
        primaryNext[node] = arc == Network.NONE ? Network.NONE : network.head(arc);
        backupNext[node] = Network.NONE;
        if (tables.backupType(node, d) == BackupType.BACKUP) {
          backupNext[node] = network.head(tables.backup(node, d));
          flagged[d].set(backupNext[node]);
        }
      }
      primary[d] = depths(primaryNext);
      backup[d] = depths(backupNext);
    }
  }

  /** Hops along primary entries to the destination. */
  int primary(int node, int destination) {
    return primary[destination][node];
  }

  /** Hops along backup entries to the one that clears the b-flag. */
  int backup(int node, int destination) {
    return backup[destination][node];
  }

  /** Whether a neighbour sends this node b-flagged packets for the destination. */
  boolean receivesFlagged(int node, int destination) {
    return flagged[destination].get(node);
  }

  private static int[] depths(int[] next) {
    int[] depth = new int[next.length];
    int[] pending = new int[next.length];
    for (int start = 0; start < next.length; start++) {
      int count = 0;
      for (int node = start; next[node] != Network.NONE && depth[node] == 0; node = next[node]) {
        checkArgument(count < next.length, "the tables hold a cycle");
        pending[count++] = node;
      }
      while (count > 0) {
        int node = pending[--count];
        depth[node] = depth[next[node]] + 1;
      }
    }
    return depth;
  }
}
