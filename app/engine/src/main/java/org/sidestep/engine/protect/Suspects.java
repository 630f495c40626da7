package org.sidestep.engine.protect;

import java.util.Arrays;
import java.util.List;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables.Column;

/** The failures that fit what a packet has met so far, in arrays that are reused. */
final class Suspects {
  private static final byte UNKNOWN = 0;
  private static final byte CLEAR = 1;
  private static final byte AT_RISK = 2;

  private final Network network;
  private final int[] holders;
  private final byte[] verdicts;
  private final int[] judged;
  private int judgedCount;
  private List<Failure> failures = List.of();

  Suspects(Network network) {
    this.network = network;
    holders = new int[network.linkCount()];
    verdicts = new byte[network.nodeCount()];
    judged = new int[network.nodeCount()];
  }

  /** Forgets the suspects before these, and all that was found out under them. */
  void assume(List<Failure> suspects) {
    tally(-1);
    failures = suspects;
    tally(1);
    Arrays.stream(judged, 0, judgedCount).forEach(node -> verdicts[node] = UNKNOWN);
    judgedCount = 0;
  }

  private void tally(int change) {
    for (Failure failure : failures) {
      for (int i = 0; i < failure.linkCount(); i++) {
        holders[failure.linkAt(i)] += change;
      }
    }
  }

  boolean mayBlock(int arc) {
    return holders[Network.linkOf(arc)] > 0;
  }

  boolean allBlock(int arc) {
    return holders[Network.linkOf(arc)] == failures.size();
  }

  /** Whether no suspect touches a node's primary path. Each node is looked at only once. */
  boolean spare(Column column, int node) {
    int first = judgedCount;
    int at = node;
    while (verdicts[at] == UNKNOWN) {
      judged[judgedCount++] = at;
      int arc = column.primary(at);
      if (arc == Network.NONE || mayBlock(arc)) {
        verdicts[at] = arc == Network.NONE ? CLEAR : AT_RISK;
      } else {
        at = network.head(arc);
      }
    }
    for (int i = first; i < judgedCount; i++) {
      verdicts[judged[i]] = verdicts[at];
    }
    return verdicts[at] == CLEAR;
  }
}
