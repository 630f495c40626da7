package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Ordering;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Decides what each port faces.
 *
 * <ul>
 *   <li>A port that comes up is held, carrying nothing. If no probe arrives in that time it becomes
 *       an edge port. Flooding onto a link that is taken for an edge would start a storm. So the
 *       hold ends only once the controller has caught up with the switch, and starts again if it
 *       falls far behind, when probes are refused for their age.
 *   <li>A port that was probed before it joined the fabric is only checked for loops. Meanwhile no
 *       rule is changed, so that whatever carries its traffic goes on doing so.
 *   <li>A port that has been on a link never becomes an edge port until it has been down, because a
 *       neighbour that no longer answers may still forward.
 *   <li>A port with hosts never becomes part of a link until it has been down, because hosts can
 *       relay probes to each other. Such probes prove a loop, which {@link Loops} cuts. The
 *       exception is a switch that has only just connected: what looked like hosts was its traffic.
 *   <li>So it is with one that the rules of a new switch take for a link. That link is also
 *       awaited, as discovery that is slow must not undo working rules.
 * </ul>
 */
final class Ports {
  /** Enough for loop probes to cross both ways. */
  private static final Duration LOOP_CHECK = Duration.ofMillis(500);

  /** Two round trips of an echo at the most that ONOS allows its probes by default. */
  private static final Duration LEAST_PATIENCE = Duration.ofSeconds(2);

  private final Silences silences;
  private final Map<SwitchPort, State> up = new HashMap<>();
  private final Map<SwitchPort, Duration> expected = new HashMap<>();
  private final Set<SwitchPort> open = new HashSet<>();
  private Set<LldpAdjacency> accepted = Set.of();
  private Set<LldpAdjacency> refused = Set.of();
  private Set<SwitchPort> looped = Set.of();
  private Set<SwitchPort> paired = Set.of();

  Ports(Silences silences) {
    this.silences = silences;
  }

  /** The ports that a switch's rules take traffic from. */
  static Set<SwitchPort> admitted(Dpid dpid, SwitchRules rules) {
    return rules.flows().keySet().stream()
        .filter(key -> key.table() == 0 && key.match().has(Field.IN_PORT))
        .map(key -> key.match().value(Field.IN_PORT))
        .filter(SwitchPort::isUsable)
        .map(number -> SwitchPort.of(dpid, number.intValue()))
        .collect(toImmutableSet());
  }

  /** Says that installed rules take traffic from these ports, which a backlog must not shut. */
  void adopt(Set<SwitchPort> ports) {
    open.addAll(ports);
  }

  /** Says that installed rules take these ports for links. */
  void expect(List<SwitchPort> links, Duration now) {
    links.forEach(port -> expected.put(port, now));
  }

  /** Takes these ports for new ones, and the links that they were on for unknown. */
  void forget(Set<SwitchPort> replaced) {
    up.keySet().removeAll(replaced);
    expected.keySet().removeAll(replaced);
    open.removeAll(replaced);
  }

  /** Finds out afresh what these ports face, although they have not been down. */
  void holdAgain(Set<SwitchPort> ports, Duration now) {
    for (SwitchPort port : ports) {
      up.computeIfPresent(port, (key, was) -> new State(now, false));
    }
  }

  /** Takes a port that is up for the end of a link, though no LLDP has shown that both ways. */
  void confirmCable(SwitchPort port) {
    state(port).cabled = true;
    state(port).held = false;
  }

  /** Judges the ports anew. {@code withHosts} are those where a host has been seen. */
  void update(
      Members members,
      Set<LldpAdjacency> adjacencies,
      Set<SwitchPort> withHosts,
      Duration now,
      Duration hold) {
    Set<SwitchPort> present = new HashSet<>();
    for (ObservedSwitch observed : members.switches()) {
      for (ObservedPort port : observed.ports()) {
        if (port.up()) {
          SwitchPort id = SwitchPort.of(observed.dpid(), port.number());
          present.add(id);
          up.computeIfAbsent(id, key -> new State(now, port.probed()));
        }
      }
    }
    up.keySet().retainAll(present);
    judge(members, adjacencies, withHosts);
    for (LldpAdjacency adjacency : accepted) {
      State receiver = state(adjacency.to());
      receiver.quietSince = now;
      receiver.unanswered = false;
      receiver.cabled |= accepted.contains(adjacency.reversed());
    }
    expected.keySet().removeIf(port -> !isUp(port) || state(port).cabled);
    for (SwitchPort port : List.copyOf(Maps.filterValues(expected, members::isOverdue).keySet())) {
      expected.remove(port);
      state(port).cabled = true;
      state(port).unanswered = true;
    }
    Set<SwitchPort> probed = accepted.stream().map(LldpAdjacency::to).collect(toImmutableSet());
    Set<Dpid> away = members.awaited();
    up.forEach(
        (port, state) -> {
          boolean faced = state.cabled || probed.contains(port);
          state.edge =
              !faced
                  && !expected.containsKey(port)
                  && (state.edge || endsHold(port, away.contains(port.dpid()), now, hold));
          state.held = !faced && !state.edge;
          state.inherited &= state.held && now.compareTo(state.quietSince.plus(hold)) < 0;
        });
    open.removeIf(port -> !isUp(port) || !state(port).held);
  }

  /** Whether a silent port has been held for long enough. It may start the hold again. */
  private boolean endsHold(SwitchPort port, boolean away, Duration now, Duration hold) {
    State state = state(port);
    Duration length = state.inherited ? Ordering.natural().min(hold, LOOP_CHECK) : hold;
    boolean over = now.compareTo(state.quietSince.plus(length)) >= 0;
    if (away || hold.isZero() || open.contains(port)) {
      return over;
    }
    Duration due = now.minus(Ordering.natural().max(hold.dividedBy(2), LEAST_PATIENCE));
    boolean stale = due.compareTo(state.quietSince) > 0 && !silences.hasCaughtUp(port.dpid(), due);
    // The LLDP that would show a link here has to pass the far switch too.
    boolean mayBeLink = silences.isBehind() && paired.contains(port);
    if (!state.inherited && (stale || mayBeLink)) {
      state.quietSince = now;
      return false;
    }
    return over && silences.hasCaughtUp(port.dpid(), state.quietSince.plus(length.dividedBy(3)));
  }

  private void judge(Members members, Set<LldpAdjacency> adjacencies, Set<SwitchPort> withHosts) {
    Set<LldpAdjacency> good = new HashSet<>();
    Set<LldpAdjacency> bad = new HashSet<>();
    for (LldpAdjacency adjacency : adjacencies) {
      SwitchPort from = adjacency.from();
      SwitchPort to = adjacency.to();
      if (!isUp(from) || !isUp(to) || from.dpid().equals(to.dpid())) {
        continue;
      }
      boolean known = accepted.contains(adjacency) || accepted.contains(adjacency.reversed());
      boolean relayed =
          servesHosts(from, to, members, withHosts) || servesHosts(to, from, members, withHosts);
      if (refused.contains(adjacency) || (relayed && !known)) {
        bad.add(adjacency);
      } else {
        good.add(adjacency);
      }
    }
    accepted = good;
    refused = bad;
  }

  private boolean servesHosts(
      SwitchPort port, SwitchPort far, Members members, Set<SwitchPort> withHosts) {
    boolean farIsNew = members.isUnprobed(far.dpid()) && !state(far).edge;
    return state(port).edge && withHosts.contains(port) && !farIsNew;
  }

  boolean isUp(SwitchPort port) {
    return up.containsKey(port);
  }

  /** Whether a port has been on a link since it came up. */
  boolean isCabled(SwitchPort port) {
    return isUp(port) && state(port).cabled;
  }

  /** The ports of these switches that are held. */
  Set<SwitchPort> held(Set<Dpid> switches) {
    return Maps.filterValues(up, state -> state.held).keySet().stream()
        .filter(port -> switches.contains(port.dpid()))
        .collect(toImmutableSet());
  }

  /** Whether a port has been found to face no switch, even if it is shut for now. */
  boolean facesHosts(SwitchPort port) {
    return isUp(port) && state(port).edge;
  }

  Set<SwitchPort> upPorts() {
    return up.keySet();
  }

  /** The ports that face hosts, but for those that are shut. */
  Set<SwitchPort> edgePorts() {
    Set<SwitchPort> edges = new HashSet<>(Maps.filterValues(up, state -> state.edge).keySet());
    edges.removeAll(looped);
    return edges;
  }

  /** Sets the ports that loop probes pass between, as they do on a link that is yet to be found. */
  void pair(Set<SwitchPort> ports) {
    paired = ports;
  }

  /** Sets the ports that are shut to cut loops. */
  void shut(Set<SwitchPort> ports) {
    looped = ports;
  }

  /** The ports that face hosts, or will if their hold passes. */
  Set<SwitchPort> unlinked() {
    return Set.copyOf(Maps.filterValues(up, state -> state.edge || state.held).keySet());
  }

  /** The discovery probes that have passed a port with hosts. */
  Set<LldpAdjacency> refused() {
    return refused;
  }

  Set<LldpAdjacency> accepted() {
    return accepted;
  }

  /** Whether a link that installed rules use may yet be found, or a port in use is checked. */
  boolean adopting() {
    return !expected.isEmpty() || up.values().stream().anyMatch(state -> state.inherited);
  }

  boolean settled() {
    return !adopting() && up.values().stream().noneMatch(state -> state.held);
  }

  List<String> problems() {
    return Maps.filterValues(up, state -> state.unanswered).keySet().stream()
        .map(
            port ->
                port
                    + " is shut: its rules took it for a link, but it hears no probe; if hosts are there now, take it down and up")
        .sorted()
        .collect(toImmutableList());
  }

  private State state(SwitchPort port) {
    return requireNonNull(up.get(port));
  }

  private static final class State {
    private Duration quietSince;
    private boolean cabled;
    private boolean edge;
    private boolean held = true;
    private boolean unanswered;
    private boolean inherited;

    State(Duration quietSince, boolean inherited) {
      this.inherited = inherited;
      this.quietSince = quietSince;
    }
  }
}
