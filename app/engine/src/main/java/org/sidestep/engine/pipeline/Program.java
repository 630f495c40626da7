package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Maps;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.rules.SwitchRules;

/** The wanted rules of every switch, with the stage of an update at which each flow may go in. */
public final class Program {
  private final ImmutableSortedMap<Dpid, SwitchProgram> switches;

  Program(Map<Dpid, SwitchProgram> switches) {
    this.switches = ImmutableSortedMap.copyOf(switches);
  }

  /** For no switch at all. */
  public static Program empty() {
    return new Program(Map.of());
  }

  public SortedMap<Dpid, SwitchRules> rules() {
    return Maps.transformValues(switches, SwitchProgram::rules);
  }

  /**
   * The same with the rules of these LSPs, on those of their switches that the fabric has. The
   * rules of unchanged switches are taken from an earlier program.
   */
  public Program with(
      Collection<Lsp> lsps, Fabric fabric, Map<Dpid, Integer> tags, Program earlier) {
    Map<Dpid, SwitchProgram> all = new HashMap<>(switches);
    CarriedLsp.bySwitch(lsps, fabric, tags)
        .forEach(
            (dpid, directions) ->
                all.computeIfPresent(
                    dpid,
                    (key, below) ->
                        below.plus(
                            List.of(directions),
                            earlier.of(dpid),
                            layer -> LspCompiler.compile(directions, dpid, layer))));
    return new Program(all);
  }

  /**
   * The same as the switches can have it: without what they refuse, and without any rule for those
   * that are out of reach.
   */
  public Program tailored(FabricLimits limits, Map<Dpid, SwitchRules> held, Set<Dpid> unreachable) {
    Map<Dpid, SwitchProgram> all = new HashMap<>(switches);
    all.keySet().removeAll(unreachable);
    for (Dpid dpid : limits.refused().keySet()) {
      Set<Feature> refused = limits.refused().get(dpid);
      SwitchRules rules = held.getOrDefault(dpid, SwitchRules.none());
      all.computeIfPresent(
          dpid,
          (key, wanted) -> wanted.edited(flow -> OptionalRules.tailored(flow, refused, rules)));
    }
    return new Program(all);
  }

  SwitchProgram of(Dpid dpid) {
    return switches.getOrDefault(dpid, SwitchProgram.EMPTY);
  }
}
