package org.sidestep.engine.discovery;

import com.google.common.collect.Iterables;
import com.google.common.collect.Ordering;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/**
 * The links and ports at which no LLDP is heard, and what tests of them have shown. A controller
 * that is behind hears none anywhere, so silence alone takes no link down and opens no port.
 */
public final class Silences {
  private Set<LldpAdjacency> suspects = Set.of();
  private Set<SwitchPort> heldPorts = Set.of();
  private Map<Dpid, SwitchPort> lowestPorts = Map.of();
  private Set<LldpAdjacency> alive = Set.of();
  private Set<LldpAdjacency> dead = Set.of();
  private Set<Dpid> behind = Set.of();
  private final Map<Dpid, Duration> caughtUp = new HashMap<>();

  Silences() {}

  /** The directions to test: those of known links whose LLDP is missing. */
  public Set<LldpAdjacency> suspects() {
    return suspects;
  }

  /** The ports of connected switches that become edge ports if they stay silent. */
  public Set<SwitchPort> heldPorts() {
    return heldPorts;
  }

  /** For each switch of the fabric that has a port up, the lowest such port. */
  public Map<Dpid, SwitchPort> lowestPorts() {
    return lowestPorts;
  }

  /**
   * Sets the results of the tests, and returns whether they have changed.
   *
   * @param crossed the suspects that a probe has lately crossed
   * @param lost those whose probes are lost, though both switches have been heard since
   * @param overdue the switches for which a test has long been waiting
   */
  public boolean report(Set<LldpAdjacency> crossed, Set<LldpAdjacency> lost, Set<Dpid> overdue) {
    boolean changed = !crossed.equals(alive) || !lost.equals(dead) || !overdue.equals(behind);
    alive = crossed;
    dead = lost;
    behind = overdue;
    return changed;
  }

  /** Says that all the packet-ins that a switch sent up to some time have been read. */
  public void caughtUp(Dpid dpid, Duration time) {
    caughtUp.put(dpid, time);
  }

  void watch(Set<LldpAdjacency> directions, Ports ports, Set<Dpid> connected) {
    suspects = directions;
    heldPorts = ports.held(connected);
    lowestPorts =
        ports.upPorts().stream()
            .collect(Collectors.toMap(SwitchPort::dpid, port -> port, Ordering.natural()::min));
    caughtUp.keySet().retainAll(connected);
  }

  boolean isAlive(LldpAdjacency direction) {
    return alive.contains(direction);
  }

  boolean isDead(LldpAdjacency direction) {
    return dead.contains(direction);
  }

  /** Whether all that a switch sent up to this time is known to have been read. */
  boolean hasCaughtUp(Dpid dpid, Duration time) {
    Duration latest = caughtUp.get(dpid);
    return latest != null && latest.compareTo(time) >= 0;
  }

  /** Whether every test has a result. */
  boolean settled() {
    return Iterables.all(suspects, suspect -> isAlive(suspect) || isDead(suspect));
  }

  boolean isBehind() {
    return !behind.isEmpty();
  }

  Optional<String> problem() {
    if (!isBehind()) {
      return Optional.empty();
    }
    return Optional.of(
        "the controller is behind with the packet-ins of "
            + (behind.size() == 1 ? "switch " + Collections.min(behind).uri() : "several switches")
            + "; until it catches up, silent links stay in use and new ports stay shut");
  }
}
