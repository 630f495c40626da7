package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.SwitchRules;

/** Reads a switch's routing entries and detours back from its rules. */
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
    return failovers(buckets(egressTag));
  }

  private static ImmutableMap<Integer, BackupType> failovers(List<Bucket> buckets) {
    Map<Integer, BackupType> ports = new LinkedHashMap<>();
    Action flag = Action.setVlanPcp(Encoding.FAILING_OVER);
    buckets.stream()
        .skip(1)
        .forEach(
            bucket ->
                ports.putIfAbsent(
                    port(bucket),
                    bucket.actions().contains(flag) ? BackupType.BACKUP : BackupType.SWITCH));
    return ImmutableMap.copyOf(ports);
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

  /** Whether its entry for an egress switch has these next hops. */
  boolean routesBy(int egressTag, NextHops hops) {
    return metadata(egressTag).equals(Optional.of(hops.metadata()));
  }

  /**
   * The slices of each pair of next hops, and whether each is detoured. A pair is left out if an
   * interrupted update has installed only some of its rules.
   */
  Map<NextHops, Map<Slice, Boolean>> slices() {
    Map<NextHops, Map<Slice, Boolean>> pairs = new LinkedHashMap<>();
    if (!rules.flows().containsKey(DetourFlows.pass(Tables.SLICE, Tables.NEXT_HOP).key())) {
      return ImmutableMap.of();
    }
    for (Flow flow : rules.flows().values()) {
      Map<Slice, Boolean> slices = new LinkedHashMap<>();
      detouredPair(flow)
          .filter(hops -> readSlices(hops, Slice.coarsest(), slices))
          .ifPresent(hops -> pairs.put(hops, ImmutableMap.copyOf(slices)));
    }
    return ImmutableMap.copyOf(pairs);
  }

  /** The next hops whose first detour a flow starts. Its last group holds the backup port. */
  private Optional<NextHops> detouredPair(Flow flow) {
    Match match = flow.key().match();
    if (!match.has(Field.METADATA)
        || !flow.key().equals(DetourFlows.startKey(match.value(Field.METADATA), 1))) {
      return Optional.empty();
    }
    long metadata = match.value(Field.METADATA);
    List<Bucket> forwarding = buckets(NextHops.key(metadata));
    Bucket detour = Iterables.getLast(buckets(flow.key()), null);
    if (forwarding.isEmpty() || detour == null) {
      return Optional.empty();
    }
    boolean flags =
        detour.actions().contains(Action.setVlanPcp(Encoding.detouring(BackupType.BACKUP, 1)));
    return Optional.of(
        NextHops.of(
            port(forwarding.get(0)),
            port(detour),
            flags ? BackupType.BACKUP : BackupType.SWITCH,
            failovers(forwarding),
            metadata));
  }

  /** Finds each of these slices, or else all of its parts. Returns whether none is missing. */
  private boolean readSlices(NextHops hops, List<Slice> slices, Map<Slice, Boolean> found) {
    for (Slice slice : slices) {
      Flow flow = rules.flows().get(slice.key(hops));
      if (flow != null) {
        found.put(slice, flow.equals(DetourFlows.slice(hops, slice, true)));
      } else if (!slice.canBeCut() || !readSlices(hops, slice.cut(), found)) {
        return false;
      }
    }
    return true;
  }

  /** What names the next hops of the entry for an egress switch. */
  private Optional<Long> metadata(int egressTag) {
    return Optional.ofNullable(rules.flows().get(Flows.arrive(egressTag).key()))
        .filter(entry -> entry.metadata().isPresent())
        .map(entry -> entry.metadata().getAsLong());
  }

  /** The primary port and then the failover ports; nothing if there is no route. */
  private List<Bucket> buckets(int egressTag) {
    return metadata(egressTag).map(NextHops::key).map(this::buckets).orElse(List.of());
  }

  private List<Bucket> buckets(FlowKey key) {
    return Stream.ofNullable(rules.flows().get(key))
        .flatMap(flow -> flow.actions().stream())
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
