package org.sidestep.engine.pipeline;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.Repair;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;

/**
 * A primary port with its backup, and the rules that choose between them. All destinations with the
 * same pair share those rules, so changing a route is the atomic change of one flow.
 */
@AutoValue
public abstract class NextHops {
  /** No port has this number. */
  static final int NO_PORT = 0;

  /** Sets the metadata of a hashed pair apart from that of a plain one. */
  private static final long HASHED = 1L << 62;

  private static final int FROM_PRIMARY = 40;
  private static final int FAILED_OVER = 30;
  private static final int FROM_BACKUP = 20;
  private static final int OTHERWISE = 10;

  public abstract int primary();

  /** Where a congestion detour goes. */
  abstract int backup();

  abstract BackupType type();

  /** The ports to try in turn if the primary is down. Unless a repair differs, just the backup. */
  abstract ImmutableMap<Integer, BackupType> failovers();

  /** Names the pair from the route table on. */
  abstract long metadata();

  /** The next hops of a node that has a primary entry for the destination. */
  public static NextHops of(Fabric fabric, RoutingTables tables, int node, int destination) {
    int primary = fabric.port(tables.primary(node, destination));
    int arc = tables.backup(node, destination);
    int backup = arc == Network.NONE ? NO_PORT : fabric.port(arc);
    BackupType type = tables.backupType(node, destination);
    long metadata = (long) primary << 32 | (type == BackupType.BACKUP ? 1L << 31 : 0) | backup;
    ImmutableMap<Integer, BackupType> plain =
        backup == NO_PORT ? ImmutableMap.of() : ImmutableMap.of(backup, type);
    if (tables.protection() == Protection.LINK) {
      return new AutoValue_NextHops(primary, backup, type, plain, metadata);
    }
    ImmutableMap.Builder<Integer, BackupType> ports = ImmutableMap.builder();
    for (Repair repair = tables.column(destination).repair(node);
        repair != null;
        repair = repair.otherwise()) {
      ports.put(
          fabric.port(repair.arc()), repair.then() == null ? BackupType.SWITCH : BackupType.BACKUP);
    }
    ImmutableMap<Integer, BackupType> failovers = ports.build();
    return new AutoValue_NextHops(
        primary,
        backup,
        type,
        failovers,
        failovers.equals(plain) ? metadata : hash(metadata, failovers));
  }

  /** Next hops as they are read back from a switch. */
  static NextHops of(
      int primary,
      int backup,
      BackupType type,
      ImmutableMap<Integer, BackupType> failovers,
      long metadata) {
    return new AutoValue_NextHops(primary, backup, type, failovers, metadata);
  }

  /** More ports than two do not fit the metadata, which must yet tell all pairs' rules apart. */
  private static long hash(long plain, ImmutableMap<Integer, BackupType> failovers) {
    Hasher hash = Hashing.murmur3_128().newHasher().putLong(plain);
    failovers.forEach((port, type) -> hash.putInt(port).putBoolean(type == BackupType.BACKUP));
    return HASHED | (hash.hash().asLong() >>> 2);
  }

  /** Whether it fails over by exactly these ports, in this order. */
  public final boolean failsOverAs(ImmutableMap<Integer, BackupType> ports) {
    return failovers().entrySet().asList().equals(ports.entrySet().asList());
  }

  /** The flow that sends on most packets of the pair with this metadata. */
  static FlowKey key(long metadata) {
    return FlowKey.of(Tables.NEXT_HOP, OTHERWISE, Match.of(Field.METADATA, metadata));
  }

  final Match match() {
    return Match.of(Field.METADATA, metadata());
  }

  /** Sends by the primary port while it is up, and fails over if not. */
  final List<Flow> flows(GroupTable groups) {
    List<Flow> flows = new ArrayList<>();
    flows.add(flow(OTHERWISE, match(), forward(groups)));
    // A detour that was called off comes back by the primary port, and so does a packet that was
    // in flight while a link reversed its role.
    flows.add(flow(FROM_PRIMARY, match().and(Field.IN_PORT, primary()), Action.outputInPort()));
    if (!failovers().isEmpty()) {
      flows.add(
          flow(
              FAILED_OVER,
              match().and(Field.VLAN_PCP, Encoding.FAILED_OVER),
              Action.output(primary())));
    }
    return flows;
  }

  /** Fails over a packet that came in by a failover port, which a plain output would drop. */
  final Flow turnBack(int inPort, GroupTable groups) {
    return flow(FROM_BACKUP, match().and(Field.IN_PORT, inPort), groups.failover(buckets(inPort)));
  }

  /** Sends on a packet that may still fail over and came in by none of the ports. */
  final Action forward(GroupTable groups) {
    return failovers().isEmpty() ? Action.output(primary()) : groups.failover(buckets(NO_PORT));
  }

  /** The primary port and then the failover ports, for a packet that came in by the one given. */
  final List<Bucket> buckets(int inPort) {
    List<Bucket> buckets = new ArrayList<>();
    buckets.add(Bucket.watching(primary(), List.of(Action.output(primary()))));
    failovers()
        .forEach(
            (port, type) -> {
              Action mark = Action.setVlanPcp(Encoding.failingOver(type));
              buckets.add(Bucket.watching(port, List.of(mark, output(port, inPort))));
            });
    return buckets;
  }

  /** A switch sends by the port that a packet came in by only if it is told to in those words. */
  static Action output(int port, int inPort) {
    return port == inPort ? Action.outputInPort() : Action.output(port);
  }

  private static Flow flow(int priority, Match match, Action action) {
    return Flows.flow(Tables.NEXT_HOP, priority, match, List.of(action));
  }
}
