package org.sidestep.engine.plan;

import java.util.Optional;
import org.sidestep.engine.model.Avoidance;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;

/**
 * Valid primary and backup entries, with the wiring that they were made for. Repairs are not part
 * of it, but are derived whenever it is used. Immutable.
 */
public final class SavedPlan {
  final Fabric fabric;
  final RoutingTables tables;
  private final String scheme;
  private final Protection protection;

  SavedPlan(Fabric fabric, RoutingTables tables, String scheme, Protection protection) {
    this.fabric = fabric;
    this.tables = tables;
    this.scheme = scheme;
    this.protection = protection;
  }

  /** Takes tables for the fabric's network, and the name of the scheme that made them. */
  public static SavedPlan of(Fabric fabric, RoutingTables tables, String scheme) {
    return new SavedPlan(fabric, tables, scheme, tables.protection());
  }

  /** Refuses a text that is no plan, or a damaged one, with the place and the cause. */
  public static SavedPlan parse(String text) {
    return PlanReader.read(PlanReader.tree(text));
  }

  /** The JSON that {@link #parse} reads. The same plan always gives the same text. */
  public String text() {
    return PlanWriter.text(this);
  }

  public String scheme() {
    return scheme;
  }

  public Protection protection() {
    return protection;
  }

  /**
   * The tables for a topology file, which must have the plan's node ids and the same links between
   * them, in any order.
   */
  public RoutingTables tablesFor(Network topology, Protection wanted) {
    Matching matching = Matching.byName(fabric.network(), topology);
    Optional<String> difference = matching.difference();
    if (difference.isPresent()) {
      throw new InvalidInputException("the plan is for another topology: " + difference.get());
    }
    return new Adaptation(tables, matching, Avoidance.none()).tables(wanted);
  }

  /**
   * The first way in which a live network is not as planned, if any. Switches are known by datapath
   * id. Links are known by their ports, or failing that by the switches that they join.
   */
  public Optional<String> differenceFrom(Fabric live) {
    return Matching.byWiring(fabric, live).difference();
  }

  /** {@link #adaptedTo(Fabric, Protection)} under the plan's own protection. */
  public RoutingTables adaptedTo(Fabric live) {
    return adaptedTo(live, protection);
  }

  /**
   * Fully protected tables for any live network, with as much of the plan as holds there: all of it
   * if there is no {@link #differenceFrom difference} and nothing is avoided. It never refuses, and
   * the same network always gives the same tables.
   *
   * <p>With one link gone, no arc carries more than it did while the plan's backup entries carried
   * traffic round that link.
   */
  public RoutingTables adaptedTo(Fabric live, Protection wanted) {
    return new Adaptation(tables, Matching.byWiring(fabric, live), live.routeAvoidance())
        .tables(wanted)
        .over(live.network());
  }
}
