package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/**
 * Hides from discovery what lies outside a {@link Scope}.
 *
 * <p>A port is left too once a probe has passed, in either direction, between it and a port that
 * the scope leaves. It would otherwise become an edge port, and be flooded. Like a port on a link,
 * it stays so until it has been down, because a neighbour that no longer answers may still forward.
 */
public final class Boundary {
  private final Map<SwitchPort, SwitchPort> facing = new HashMap<>();
  private Scope scope = Scope.everything();
  private LeftOut leftOut = LeftOut.nothing();

  /** The switches of an observation that are taken, each with only the ports that are. */
  public List<ObservedSwitch> confine(Observation seen, Scope wanted) {
    scope = wanted;
    facing.values().removeIf(scope::takes);
    if (scope.equals(Scope.everything())) {
      leftOut = LeftOut.nothing();
      return seen.switches();
    }
    Set<Dpid> connected = new HashSet<>();
    Map<SwitchPort, Boolean> up = new HashMap<>();
    for (ObservedSwitch observed : seen.switches()) {
      connected.add(observed.dpid());
      observed.ports().forEach(port -> up.put(id(observed, port), port.up()));
    }
    for (LldpAdjacency probe : seen.adjacencies()) {
      for (LldpAdjacency ends : List.of(probe, probe.reversed())) {
        if (!scope.takes(ends.to()) && scope.takes(ends.from().dpid())) {
          facing.put(ends.from(), ends.to());
        }
      }
    }
    facing
        .keySet()
        .removeIf(port -> connected.contains(port.dpid()) && !up.getOrDefault(port, false));

    List<ObservedSwitch> taken = new ArrayList<>();
    Set<Dpid> leftSwitches = new HashSet<>();
    Set<SwitchPort> leftPorts = new HashSet<>();
    for (ObservedSwitch observed : seen.switches()) {
      if (scope.takes(observed.dpid())) {
        taken.add(confine(observed, leftPorts));
      } else {
        leftSwitches.add(observed.dpid());
      }
    }
    leftOut =
        LeftOut.of(
            leftSwitches,
            leftPorts,
            Maps.filterKeys(facing, leftPorts::contains),
            notFound(connected, up.keySet()));
    return ImmutableList.copyOf(taken);
  }

  /** As of the last observation. */
  public LeftOut leftOut() {
    return leftOut;
  }

  /** Whether a port is left, by the scope or for what it faces. */
  public boolean leaves(SwitchPort port) {
    return !scope.takes(port) || facing.containsKey(port);
  }

  private ObservedSwitch confine(ObservedSwitch observed, Set<SwitchPort> left) {
    observed.ports().stream()
        .map(port -> id(observed, port))
        .filter(this::leaves)
        .forEach(left::add);
    return ObservedSwitch.of(
        observed.dpid(),
        observed.connection(),
        observed.ports().stream()
            .filter(port -> !left.contains(id(observed, port)))
            .collect(toImmutableList()));
  }

  private Set<String> notFound(Set<Dpid> switches, Set<SwitchPort> ports) {
    Set<String> names = new HashSet<>();
    scope.switches().keySet().stream()
        .filter(dpid -> !switches.contains(dpid))
        .forEach(dpid -> names.add(dpid.uri()));
    scope.ports().keySet().stream()
        .filter(port -> !ports.contains(port))
        .forEach(port -> names.add(port.toString()));
    return names;
  }

  private static SwitchPort id(ObservedSwitch observed, ObservedPort port) {
    return SwitchPort.of(observed.dpid(), port.number());
  }
}
