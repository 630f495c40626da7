package org.sidestep.engine.control;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.Encoding;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.sbr.Sbr;

/** Tables and rules, with all that they were computed from. */
@AutoValue
public abstract class Plan {
  public abstract Fabric fabric();

  abstract ImmutableMap<Dpid, Integer> tags();

  abstract int maxFailovers();

  public abstract RoutingTables tables();

  public abstract Program program();

  static Plan empty() {
    return compile(View.empty(), Encoding.DEFAULT_FAILOVERS, Sbr.tables(Network.builder().build()));
  }

  /** The plan for a view, made with as much of this one as still holds. */
  final Plan next(View view, int maxFailovers) {
    if (isFor(view, maxFailovers)) {
      return this;
    }
    Network network = view.fabric().network();
    return compile(
        view, maxFailovers, network.equals(fabric().network()) ? tables() : Sbr.tables(network));
  }

  final boolean isFor(View view, int maxFailovers) {
    return maxFailovers == maxFailovers()
        && view.tags().equals(tags())
        && view.fabric().equals(fabric());
  }

  private static Plan compile(View view, int maxFailovers, RoutingTables tables) {
    Program program = Pipeline.compile(view.fabric(), tables, view.tags(), maxFailovers);
    return new AutoValue_Plan(view.fabric(), view.tags(), maxFailovers, tables, program);
  }
}
