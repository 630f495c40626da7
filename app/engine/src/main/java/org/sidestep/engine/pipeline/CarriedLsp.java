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
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;

/** A unidirectional LSP that has rules, with all else that they depend on. */
@AutoValue
abstract class CarriedLsp {
  abstract LspSpec spec();

  abstract UnidirectionalLsp direction();

  abstract int egressTag();

  abstract ImmutableList<SwitchPort> ingressPorts();

  /**
   * The unidirectional LSPs that have rules in each switch. Rules name only ports, so a path that
   * has just lost a link keeps them.
   */
  static Map<Dpid, List<CarriedLsp>> bySwitch(
      Collection<Lsp> lsps, Fabric fabric, Map<Dpid, Integer> tags) {
    Map<Dpid, List<CarriedLsp>> directions = new HashMap<>();
    for (Lsp lsp : lsps) {
      for (UnidirectionalLsp direction : lsp.directions()) {
        Integer egressTag = tags.get(direction.egress().dpid());
        if (direction.isCarried()
            && egressTag != null
            && tags.containsKey(direction.ingress().dpid())) {
          CarriedLsp carried =
              new AutoValue_CarriedLsp(
                  lsp.spec(),
                  direction,
                  egressTag,
                  ImmutableList.copyOf(direction.ingress().ports(fabric)));
          for (Dpid dpid : switches(direction)) {
            directions.computeIfAbsent(dpid, key -> new ArrayList<>()).add(carried);
          }
        }
      }
    }
    return directions;
  }

  private static Set<Dpid> switches(UnidirectionalLsp direction) {
    Set<Dpid> switches = Sets.newHashSet(direction.ingress().dpid());
    direction.paths().forEach(path -> path.spans().forEach(span -> switches.add(span.to().dpid())));
    return switches;
  }
}
