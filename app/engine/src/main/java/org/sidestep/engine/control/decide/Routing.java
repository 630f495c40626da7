package org.sidestep.engine.control.decide;

import com.google.auto.value.AutoValue;
import java.util.Optional;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;

/** What gives the tables for any network at once, with no search: a plan, or shortest paths. */
@AutoValue
public abstract class Routing {
  public abstract Optional<KeptPlan> plan();

  public abstract Protection protection();

  public static Routing of(Optional<KeptPlan> plan, Protection protection) {
    return new AutoValue_Routing(plan, protection);
  }

  public static Routing shortestPaths() {
    return of(Optional.empty(), Protection.LINK);
  }

  /** The name of the scheme that made the tables. */
  public final String scheme() {
    return plan().map(kept -> kept.plan().scheme()).orElse(Scheme.SBR.toString());
  }

  public final RoutingTables tables(Fabric fabric) {
    return tables(fabric, protection());
  }

  /** The same primary and backup entries, without the work of making repairs. */
  public final RoutingTables entries(Fabric fabric) {
    return tables(fabric, Protection.LINK);
  }

  private RoutingTables tables(Fabric fabric, Protection against) {
    return plan()
        .map(kept -> kept.plan().adaptedTo(fabric, against))
        .orElseGet(
            () ->
                Protector.protect(
                        Sbr.tables(fabric.routeAvoidance().priced(fabric.network())), against)
                    .over(fabric.network()));
  }
}
