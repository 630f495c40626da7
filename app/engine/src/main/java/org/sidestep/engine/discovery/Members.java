package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Ordering;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.pipeline.SwitchTags;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The switches of the fabric. One that disconnects goes on forwarding, so it stays a member for a
 * while. The wait is longer when several go together, which points at the control network or the
 * controller: Open vSwitch retries up to 8 s apart.
 */
final class Members {

  private static final Duration SHARED_GRACE = Duration.ofSeconds(12);

  /** A connected switch whose rules or packet-ins are yet to be read is slow rather than gone. */
  private static final Duration READING_GRACE = Duration.ofMinutes(1);

  /** What it takes to find out whether a switch forwards. */
  private static final Duration PROBE_TIME = Duration.ofMillis(500);

  private final SortedMap<Dpid, Member> members = new TreeMap<>();
  private final SwitchTags tags = new SwitchTags();
  private final Map<Integer, Duration> expectedTags = new HashMap<>();
  private Duration adoptingUntil = Duration.ZERO;
  private Duration now = Duration.ZERO;
  private Duration hold = Duration.ZERO;
  private Duration loneGrace = Duration.ZERO;
  private boolean anyUnread;

  /** Starts a round, in which {@link #meet} is called for each connected switch. */
  void begin(Duration time, Duration portHold, Duration grace) {
    loneGrace = grace;
    now = time;
    hold = portHold;
  }

  boolean contains(Dpid dpid) {
    return members.containsKey(dpid);
  }

  /** Returns false if the switch is new and no tag is left for it. */
  boolean meet(ObservedSwitch observed, SwitchRules rules) {
    Member member = members.get(observed.dpid());
    if (member == null) {
      if (!tags.assign(observed.dpid(), Flows.ownTag(rules))) {
        return false;
      }
      for (int tag : Flows.routedTags(rules)) {
        expectedTags.putIfAbsent(tag, now);
        adoptingUntil = now.plus(hold);
      }
    }
    if (member == null || member.away || member.observed.connection() != observed.connection()) {
      boolean probed = member == null && isProbed(observed);
      member = new Member(observed, now);
      member.probed = probed;
      members.put(observed.dpid(), member);
    }
    member.observed = observed;
    return true;
  }

  /**
   * Ends a round: starts the wait for members that are not connected. Once that has run out, a
   * member is unreachable while it forwards, and then gone.
   */
  void end(Set<Dpid> connected, Set<Dpid> forwarding, boolean unread) {
    anyUnread = unread;
    Set<Dpid> away = ImmutableSet.copyOf(Sets.difference(members.keySet(), connected));
    for (Dpid dpid : away) {
      Member member = requireNonNull(members.get(dpid));
      if (!member.away) {
        member.away = true;
        member.since = now;
      }
      member.accompanied |= Sets.difference(away, unreachable()).size() > 1;
      member.unreachable |=
          passed(member.since.plus(loneGrace))
              && passed(member.since.plus(member.accompanied ? SHARED_GRACE : PROBE_TIME));
      if (member.unreachable && !forwarding.contains(dpid)) {
        drop(dpid);
      }
    }
    expectedTags
        .entrySet()
        .removeIf(tag -> tags.isTaken(tag.getKey()) || isOverdue(tag.getValue()));
  }

  /** Whether to give up on something that installed rules named at this time. */
  boolean isOverdue(Duration since) {
    return passed(since.plus(anyUnread ? READING_GRACE : SHARED_GRACE));
  }

  /** Says that the switch to which installed rules give this tag will not join. */
  void stopAwaiting(int tag) {
    expectedTags.remove(tag);
  }

  void drop(Dpid dpid) {
    members.remove(dpid);
    tags.release(dpid);
  }

  /** The members as last observed, in the order of their datapath ids. */
  List<ObservedSwitch> switches() {
    return members.values().stream().map(member -> member.observed).collect(toImmutableList());
  }

  ImmutableSet<Dpid> awaited() {
    return ImmutableSet.copyOf(Maps.filterValues(members, member -> member.away).keySet());
  }

  Set<Dpid> unreachable() {
    return Maps.filterValues(members, member -> member.unreachable).keySet();
  }

  /** Whether a member is away or only just back, so that discovery cannot yet speak for it. */
  boolean isUnprobed(Dpid dpid) {
    Member member = members.get(dpid);
    if (member == null) {
      return false;
    }
    Duration wait = member.probed ? Ordering.natural().min(hold, PROBE_TIME) : hold;
    return member.away || !passed(member.since.plus(wait));
  }

  boolean settled() {
    return !adopting()
        && Sets.difference(members.keySet(), unreachable()).stream().noneMatch(this::isUnprobed);
  }

  boolean adopting() {
    return !expectedTags.isEmpty() || !passed(adoptingUntil);
  }

  ImmutableMap<Dpid, Integer> tags() {
    return tags.snapshot();
  }

  private static boolean isProbed(ObservedSwitch observed) {
    return observed.ports().stream().anyMatch(ObservedPort::probed)
        && observed.ports().stream().filter(ObservedPort::up).allMatch(ObservedPort::probed);
  }

  private boolean passed(Duration deadline) {
    return now.compareTo(deadline) >= 0;
  }

  private static final class Member {
    private ObservedSwitch observed;
    private boolean away;
    private boolean unreachable;
    private Duration since;
    private boolean accompanied;
    private boolean probed;

    Member(ObservedSwitch observed, Duration since) {
      this.observed = observed;
      this.since = since;
    }
  }
}
