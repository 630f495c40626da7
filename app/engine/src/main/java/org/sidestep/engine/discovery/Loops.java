package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.collect.SortedSetMultimap;
import com.google.common.collect.TreeMultimap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Decides which edge ports are shut, so that no open port hears the probes of an open port.
 *
 * <p>Only a port that hears a probe is ever shut, so a host can shut none but its own. Of ports
 * that hear each other, one stays open: first one that was not shut before, then one that the
 * switches' rules admit, which outlasts a restart of the controller, and then the lowest.
 */
public final class Loops {
  private Set<LldpAdjacency> heard = Set.of();
  private Set<SwitchPort> candidates = Set.of();

  /** Each port that is shut, or will be once its hold is over, with a port that it hears. */
  private NavigableMap<SwitchPort, SwitchPort> losers = new TreeMap<>();

  private Set<SwitchPort> shut = Set.of();
  private final Set<SwitchPort> doubted = new HashSet<>();
  private final Set<SwitchPort> hadHosts = new HashSet<>();
  private long changes;

  Loops() {}

  /** The ports to probe: those that are up and on no link, whether held, open or shut. */
  public Set<SwitchPort> candidates() {
    return candidates;
  }

  /** Sets the directions in which loop probes get through. Returns whether they have changed. */
  public boolean hear(Set<LldpAdjacency> directions) {
    boolean changed = !directions.equals(heard);
    heard = directions;
    return changed;
  }

  /** The ports of a loop that has just been cut or has ended, where hosts may not really be. */
  public Set<SwitchPort> doubted() {
    return ImmutableSet.copyOf(doubted);
  }

  /** Grows whenever ports come to be {@link #doubted}. */
  public long changes() {
    return changes;
  }

  /** Says that the dataplane has forgotten the hosts at the {@link #doubted} ports. */
  public void endDoubt() {
    doubted.clear();
  }

  /** The ports at either end of a direction in which loop probes get through. */
  Set<SwitchPort> paired() {
    Set<SwitchPort> ends = new HashSet<>();
    heard.forEach(probe -> ends.addAll(List.of(probe.from(), probe.to())));
    return ends;
  }

  Set<SwitchPort> shut() {
    return shut;
  }

  /** The ports at which a host is not believed to be. */
  Set<SwitchPort> distrusted() {
    return Sets.union(shut, doubted);
  }

  /** The ports that have lost their hosts to distrust, and must still not become links. */
  Set<SwitchPort> hadHosts() {
    return hadHosts;
  }

  /** Judges anew. Returns whether any port is shut, reopened or doubted by it. */
  boolean update(Ports ports, Map<Dpid, SwitchRules> installed, Set<SwitchPort> withHosts) {
    candidates = ports.unlinked();
    SortedSetMultimap<SwitchPort, SwitchPort> hears = TreeMultimap.create();
    heard.stream()
        .filter(probe -> candidates.contains(probe.from()))
        .forEach(probe -> hears.put(probe.to(), probe.from()));
    ports.refused().forEach(probe -> hears.put(probe.to(), probe.from()));
    hears.keySet().retainAll(candidates);
    Set<SwitchPort> admitted =
        ImmutableSet.copyOf(Sets.filter(hears.keySet(), port -> admits(installed, port)));

    NavigableMap<SwitchPort, SwitchPort> losersBefore = losers;
    Set<SwitchPort> shutBefore = shut;
    long changesBefore = changes;
    losers = choose(hears, admitted::contains);
    shut = ImmutableSet.copyOf(Sets.filter(losers.keySet(), ports::facesHosts));
    losers.forEach(
        (port, peer) -> {
          if (!losersBefore.containsKey(port) && admitted.contains(port)) {
            doubt(port, peer);
          }
        });
    losersBefore.forEach(
        (port, peer) -> {
          if (shutBefore.contains(port) && !shut.contains(port) && candidates.contains(port)) {
            doubt(port, peer);
          }
        });
    doubted.retainAll(candidates);
    hadHosts.addAll(Sets.intersection(distrusted(), withHosts));
    hadHosts.retainAll(candidates);
    return changes != changesBefore || !shut.equals(shutBefore);
  }

  List<String> problems(Ports ports) {
    return losers.entrySet().stream()
        .filter(loser -> shut.contains(loser.getKey()))
        .map(loser -> describe(LldpAdjacency.of(loser.getValue(), loser.getKey()), ports))
        .collect(toImmutableList());
  }

  private NavigableMap<SwitchPort, SwitchPort> choose(
      SortedSetMultimap<SwitchPort, SwitchPort> hears, Predicate<SwitchPort> admitted) {
    List<SwitchPort> ranked = new ArrayList<>(hears.keySet());
    ranked.sort(
        Comparator.<SwitchPort, Boolean>comparing(losers::containsKey)
            .thenComparing(admitted.negate()::test));
    NavigableMap<SwitchPort, SwitchPort> chosen = new TreeMap<>();
    Set<SwitchPort> undecided = new HashSet<>(ranked);
    // The second round finds a port that hears one of lower rank without being heard by it.
    for (int round = 0; round < 2; round++) {
      for (SwitchPort port : ranked) {
        undecided.remove(port);
        hears.get(port).stream()
            .filter(peer -> !undecided.contains(peer) && !chosen.containsKey(peer))
            .findFirst()
            .ifPresent(peer -> chosen.putIfAbsent(port, peer));
      }
    }
    return chosen;
  }

  private void doubt(SwitchPort port, SwitchPort peer) {
    doubted.add(port);
    doubted.add(peer);
    changes++;
  }

  private static boolean admits(Map<Dpid, SwitchRules> installed, SwitchPort port) {
    SwitchRules rules = installed.getOrDefault(port.dpid(), SwitchRules.none());
    return Ports.admitted(port.dpid(), rules).contains(port);
  }

  private static String describe(LldpAdjacency probe, Ports ports) {
    String peer = probe.from().equals(probe.to()) ? "itself" : probe.from().toString();
    String cable =
        ports.refused().contains(probe)
            ? ". A port with hosts cannot be on a link; for a real cable, take both ports down and up"
            : "";
    return probe.to()
        + " is shut: it hears probes from "
        + peer
        + ", so there is a loop outside the fabric; it reopens when the loop is gone"
        + cable;
  }
}
