package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.SwitchRules;

/** Reads a switch's routing entries back from its rules. */
public final class InstalledRoutes {
  private final SwitchRules rules;

  public InstalledRoutes(SwitchRules rules) {
    this.rules = rules;
  }

  /** The port of the primary entry for an egress switch. */
  public Optional<Integer> primary(int egressTag) {
    return buckets(egressTag).stream().findFirst().map(InstalledRoutes::port);
  }

  /** The ports that are tried in turn while the primary port is down. */
  public ImmutableMap<Integer, BackupType> failovers(int egressTag) {
    ImmutableMap.Builder<Integer, BackupType> ports = ImmutableMap.builder();
    Action flag = Action.setVlanPcp(Encoding.FAILING_OVER);
    buckets(egressTag).stream()
        .skip(1)
        .forEach(
            bucket ->
                ports.put(
                    port(bucket),
                    bucket.actions().contains(flag) ? BackupType.BACKUP : BackupType.SWITCH));
    return ports.build();
  }

  /**
   * Whether packets that arrive with the b-flag have an entry, which sends them as a failover does.
   */
  public boolean takesFlagged(int egressTag) {
    return rules
        .flows()
        .containsKey(Flows.flagged(egressTag, Encoding.FAILING_OVER, List.of()).key());
  }

  /**
   * Whether it sends a host's packets to another switch or port than the one that the host is at.
   */
  public boolean misdirects(Host host, int egressTag, boolean isLocal) {
    Flow right =
        isLocal ? Flows.toLocalHost(Tables.HOST, host) : Flows.toRemoteHost(host, egressTag);
    return !right.equals(rules.flows().getOrDefault(right.key(), right));
  }

  /** The primary port and then the failover ports; nothing if there is no route. */
  private List<Bucket> buckets(int egressTag) {
    return Optional.ofNullable(rules.flows().get(Flows.arrive(egressTag).key()))
        .filter(entry -> entry.metadata().isPresent())
        .map(entry -> rules.flows().get(NextHops.key(entry.metadata().getAsLong())))
        .stream()
        .flatMap(nextHop -> nextHop.actions().stream())
        .flatMap(action -> buckets(action).stream())
        .collect(toImmutableList());
  }

  private List<Bucket> buckets(Action action) {
    if (action.type() == Action.Type.OUTPUT) {
      return List.of(Bucket.watching(action.argument(), List.of(action)));
    }
    return Optional.ofNullable(rules.groups().get(action.argument()))
        .filter(group -> action.type() == Action.Type.GROUP)
        .<List<Bucket>>map(group -> group.buckets())
        .orElse(List.of());
  }

  private static int port(Bucket bucket) {
    return bucket.watchPort().orElse(NextHops.NO_PORT);
  }
}
