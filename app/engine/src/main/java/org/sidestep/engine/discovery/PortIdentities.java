package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/**
 * Remembers which port had each number. A switch that restarts may number its ports anew, with none
 * of them ever seen to go down. A port is known by its name and its address.
 */
public final class PortIdentities {
  private final Map<Dpid, Map<Integer, ObservedPort>> known = new HashMap<>();

  /** How the ports of some switches differ from those that they had. */
  @AutoValue
  public abstract static class Renumbering {
    /** The numbers that now mean another port, so that all that was known of them is void. */
    public abstract ImmutableSet<SwitchPort> replaced();

    /** The new number of each port that has one, by its old number. */
    public abstract ImmutableMap<SwitchPort, SwitchPort> moves();
  }

  public Renumbering update(List<ObservedSwitch> switches) {
    ImmutableSet.Builder<SwitchPort> replaced = ImmutableSet.builder();
    Map<SwitchPort, SwitchPort> moves = new HashMap<>();
    for (ObservedSwitch observed : switches) {
      Dpid dpid = observed.dpid();
      Map<Integer, ObservedPort> before = known.computeIfAbsent(dpid, any -> new HashMap<>());
      Map<Integer, ObservedPort> changed = new HashMap<>();
      for (ObservedPort port : observed.ports()) {
        ObservedPort was = before.get(port.number());
        if (was == null || !was.name().equals(port.name()) || !was.mac().equals(port.mac())) {
          changed.put(port.number(), port);
          if (was != null) {
            replaced.add(SwitchPort.of(dpid, port.number()));
          }
        }
      }
      for (ObservedPort was :
          changed.isEmpty() ? List.<ObservedPort>of() : List.copyOf(before.values())) {
        for (ObservedPort port : changed.values()) {
          if (port.number() != was.number()
              && !port.name().isEmpty()
              && port.name().equals(was.name())
              && (changed.containsKey(was.number()) || !has(observed, was.number()))) {
            moves.put(SwitchPort.of(dpid, was.number()), SwitchPort.of(dpid, port.number()));
            before.remove(was.number());
          }
        }
      }
      before.putAll(changed);
    }
    return new AutoValue_PortIdentities_Renumbering(replaced.build(), ImmutableMap.copyOf(moves));
  }

  /** Forgets all switches but these. */
  public void retain(Set<Dpid> switches) {
    known.keySet().retainAll(switches);
  }

  private static boolean has(ObservedSwitch observed, int number) {
    return observed.ports().stream().anyMatch(port -> port.number() == number);
  }
}
