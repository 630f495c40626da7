package org.sidestep.engine.pipeline;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.lsp.Leg;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;

/** A leg that has rules, with all else that they depend on. */
@AutoValue
abstract class CarriedLeg {
  abstract LspSpec spec();

  abstract Leg leg();

  abstract int egressTag();

  abstract ImmutableList<SwitchPort> ingressPorts();

  /**
   * The legs that have rules in each switch. Rules name only ports, so a path that has just lost a
   * link keeps them.
   */
  static Map<Dpid, List<CarriedLeg>> bySwitch(
      Collection<Lsp> lsps, Fabric fabric, Map<Dpid, Integer> tags) {
    Map<Dpid, List<CarriedLeg>> legs = new HashMap<>();
    for (Lsp lsp : lsps) {
      for (Leg leg : lsp.legs()) {
        Integer egressTag = tags.get(leg.egress().dpid());
        if (leg.isCarried() && egressTag != null && tags.containsKey(leg.ingress().dpid())) {
          CarriedLeg carried =
              new AutoValue_CarriedLeg(
                  lsp.spec(), leg, egressTag, ImmutableList.copyOf(leg.ingress().ports(fabric)));
          for (Dpid dpid : switches(leg)) {
            legs.computeIfAbsent(dpid, key -> new ArrayList<>()).add(carried);
          }
        }
      }
    }
    return legs;
  }

  private static Set<Dpid> switches(Leg leg) {
    Set<Dpid> switches = Sets.newHashSet(leg.ingress().dpid());
    leg.paths().forEach(path -> path.spans().forEach(span -> switches.add(span.to().dpid())));
    return switches;
  }
}
