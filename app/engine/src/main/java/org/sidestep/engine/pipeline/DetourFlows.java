package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;

/** The flows of the state, slice and detour tables, and the backup entries of detoured packets. */
final class DetourFlows {
  private static final int TURN_BACK = 30;
  private static final int KNOWN = 20;
  private static final int OTHERWISE = 10;
  private static final Action LOW_PRIORITY = Action.setQueue(Encoding.DETOUR_QUEUE);

  /** Edits only the bucket's own copy of the packet. ONOS warns of a bucket without any action. */
  private static final ImmutableList<Action> NO_OUTPUT =
      ImmutableList.of(Action.setVlanPcp(Encoding.UNTOUCHED));

  private DetourFlows() {}

  /**
   * Takes a b-flagged packet that found no backup entry, as can happen while tables change. On the
   * primary entry it may return to the node that flagged it, so it must not be flagged again.
   */
  static Flow stray(int pcp) {
    return Flows.flow(
            Tables.STATE,
            KNOWN,
            Match.of(Field.VLAN_PCP, pcp),
            List.of(Action.setVlanPcp(Encoding.FAILED_OVER)))
        .thenTable(Tables.NEXT_HOP);
  }

  /** Keeps a packet that has been detoured in the low-priority queue for the rest of its path. */
  static Flow demote(int count, int nextTable) {
    return Flows.flow(
            Tables.STATE,
            KNOWN,
            Match.of(Field.VLAN_PCP, Encoding.afterDetours(count)),
            List.of(LOW_PRIORITY))
        .thenTable(nextTable);
  }

  static Flow pass(int table, int nextTable) {
    return Flows.flow(table, OTHERWISE, Match.any(), List.of()).thenTable(nextTable);
  }

  static Flow slice(NextHops hops, Slice slice, boolean detoured) {
    return Flow.of(slice.key(hops), List.of())
        .thenTable(detoured ? Tables.DETOUR : Tables.NEXT_HOP);
  }

  /**
   * Starts a packet's {@code count}th detour. If the backup port is down it stays as it is, in the
   * queue that it had.
   *
   * @param inPort the port that the packet came in by and may leave by, or {@link NextHops#NO_PORT}
   */
  static Flow start(NextHops hops, int count, int inPort, GroupTable groups) {
    FlowKey key = startKey(hops.metadata(), count);
    List<Bucket> fallbacks = new ArrayList<>(hops.buckets(inPort));
    fallbacks.removeIf(bucket -> bucket.watchPort().orElseThrow() == hops.backup());
    List<Action> actions = detourOrElse(detour(hops, count, inPort), fallbacks, count > 1, groups);
    return inPort == NextHops.NO_PORT
        ? Flow.of(key, actions)
        : Flows.flow(Tables.DETOUR, TURN_BACK, key.match().and(Field.IN_PORT, inPort), actions);
  }

  /** The key of the flow that starts that detour for packets which need not turn back. */
  static FlowKey startKey(long metadata, int count) {
    return FlowKey.of(
        Tables.DETOUR,
        KNOWN,
        Match.of(Field.METADATA, metadata).and(Field.VLAN_PCP, Encoding.afterDetours(count - 1)));
  }

  /**
   * Forwards b-flagged packets in their {@code count}th detour. If the backup port is down they go
   * back to where they came from, and on by primary entries.
   *
   * @param senders the ports that they come in by
   * @param mayFailOver whether a failure that takes the backup port can lie on their reverse path
   *     too
   */
  static Flow backupEntry(
      int egressTag,
      NextHops hops,
      int count,
      List<Integer> senders,
      boolean mayFailOver,
      GroupTable groups) {
    Action mark =
        Action.setVlanPcp(mayFailOver ? Encoding.afterDetours(count) : Encoding.FAILED_OVER);
    List<Bucket> fallbacks = new ArrayList<>();
    senders.forEach(
        port -> fallbacks.add(Bucket.watching(port, List.of(mark, Action.outputInPort()))));
    return Flows.flagged(
        egressTag,
        Encoding.detouring(BackupType.BACKUP, count),
        detourOrElse(detour(hops, count, NextHops.NO_PORT), fallbacks, mayFailOver, groups));
  }

  /**
   * Sends by the detour's bucket, in the low-priority queue, or by the first live fallback if the
   * detour's port is down.
   *
   * <p>A queue that a flow sets lasts through every bucket of its groups, and ONOS cannot set one
   * in a bucket. So fallbacks that need the normal queue get a group of their own, which runs
   * before the queue is set, and whose first bucket sends nothing for as long as the detour's port
   * is up.
   *
   * @param staysDetoured whether a packet that takes a fallback still counts as detoured
   */
  private static List<Action> detourOrElse(
      Bucket detour, List<Bucket> fallbacks, boolean staysDetoured, GroupTable groups) {
    List<Bucket> buckets = new ArrayList<>(fallbacks);
    if (staysDetoured) {
      buckets.add(0, detour);
      return List.of(LOW_PRIORITY, groups.failover(buckets));
    }
    buckets.add(0, Bucket.of(detour.watchPort(), NO_OUTPUT));
    return List.of(groups.failover(buckets), LOW_PRIORITY, groups.failover(List.of(detour)));
  }

  private static Bucket detour(NextHops hops, int count, int inPort) {
    Action mark = Action.setVlanPcp(Encoding.detouring(hops.type(), count));
    return Bucket.watching(hops.backup(), List.of(mark, NextHops.output(hops.backup(), inPort)));
  }
}
