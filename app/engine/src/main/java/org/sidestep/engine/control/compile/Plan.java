package org.sidestep.engine.control.compile;

import com.google.common.collect.ImmutableSet;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.control.decide.CompiledRoutes;
import org.sidestep.engine.control.decide.Routing;
import org.sidestep.engine.control.decide.Target;
import org.sidestep.engine.control.observe.IntactFabric;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.detour.FailureZone;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.sbr.Sbr;

/** Tables and rules, with all that they were computed from. Each plan is equal only to itself. */
public final class Plan implements CompiledRoutes {
  private final View view;
  private final Routing routing;
  private final Optional<String> shortfall;
  private final Detours detours;
  private final boolean withFailureZone;
  private final RoutingTables tables;
  private final Exposure exposure;
  private final ImmutableSet<SwitchPort> failureZone;
  private final Program fabricProgram;
  private final LspState lsps;
  private final Program program;

  private Plan(
      View view,
      Routing routing,
      Detours detours,
      boolean withFailureZone,
      RoutingTables tables,
      ImmutableSet<SwitchPort> failureZone,
      Program earlier) {
    this.view = view;
    this.routing = routing;
    shortfall = Protector.warning(tables).filter(any -> tables.network().linkCount() > 0);
    this.detours = detours;
    this.withFailureZone = withFailureZone;
    this.tables = tables;
    exposure = new Exposure(view, tables);
    this.failureZone = failureZone;
    fabricProgram = Pipeline.compile(view.fabric(), tables, view.tags(), detours, earlier);
    lsps = LspState.unopened();
    program = fabricProgram;
  }

  private Plan(Plan fabricPlan, LspState lsps, Program earlier) {
    view = fabricPlan.view;
    routing = fabricPlan.routing;
    shortfall = fabricPlan.shortfall;
    detours = fabricPlan.detours;
    withFailureZone = fabricPlan.withFailureZone;
    tables = fabricPlan.tables;
    exposure = fabricPlan.exposure;
    failureZone = fabricPlan.failureZone;
    fabricProgram = fabricPlan.fabricProgram;
    this.lsps = lsps;
    program = fabricProgram.with(lsps.lsps().values(), view.fabric(), view.tags(), earlier);
  }

  /** The plan that follows this one for a target, or a step towards it. */
  public Plan next(Target target) {
    return next(target, Map.of());
  }

  /** The same, where the {@code installed} rules stand in for the tables if this plan is empty. */
  Plan next(Target target, Map<Dpid, SwitchRules> installed) {
    Plan routed = withRoutes(target, installed);
    return routed.carries(target.lsps()) ? routed : new Plan(routed, target.lsps(), program);
  }

  public boolean meets(Target target) {
    return carries(target.lsps()) && isFor(target, target.detours());
  }

  private boolean carries(LspState wanted) {
    return wanted.revision() == lsps.revision() && wanted.lsps().equals(lsps.lsps());
  }

  @Override
  public LspState lsps() {
    return lsps;
  }

  public Detours detours() {
    return detours;
  }

  public static Plan empty() {
    View view = View.empty();
    return new Plan(
        view,
        Routing.shortestPaths(),
        Detours.none(),
        false,
        Sbr.tables(view.fabric().network()),
        ImmutableSet.of(),
        Program.empty());
  }

  /**
   * The plan for a view, made with as much of this one as still holds. It may pause some detours,
   * and is then only a step: the next plan resumes them.
   */
  private Plan withRoutes(Target target, Map<Dpid, SwitchRules> installed) {
    if (isFor(target, target.detours())) {
      return this;
    }
    View wanted = target.view();
    Routing wantedRouting = target.routing();
    Fabric fabric = wanted.fabric();
    boolean rerouted = !hasTablesFor(wanted, wantedRouting);
    RoutingTables routes =
        rerouted ? FrozenRoutes.fit(wantedRouting.tables(fabric), wanted) : tables;
    boolean zoned = target.mode() == DetourSettings.Mode.ON_FAILURE;
    ImmutableSet<SwitchPort> zone = ImmutableSet.of();
    if (isFor(target, detours)) {
      zone = failureZone;
    } else if (zoned && wanted.cables().size() > fabric.network().linkCount()) {
      // The links that are down come first, so a path that ties with one of theirs is displaced.
      zone = FailureZone.of(fabric, routes, wantedRouting.entries(IntactFabric.of(wanted)));
    }
    Detours safe = target.detours();
    if (isEmpty()) {
      safe = safe.pausedWhereChanged(installed, wanted.tags(), fabric, routes);
    } else if (rerouted) {
      safe = safe.pausedWhereChanged(fabric(), tables, fabric, routes);
    }
    return new Plan(wanted, wantedRouting, safe, zoned, routes, zone, program);
  }

  /** How many flows and groups would change if only the routing did. */
  public int changesFor(Routing other) {
    return changesTo(next(Target.of(view, other, detours, DetourSettings.Mode.OFF, lsps)));
  }

  public int changesTo(Plan next) {
    return UpdateOrder.steps(program.rules(), next.program).stream().mapToInt(Step::size).sum();
  }

  public boolean hasTablesFor(View wanted, Routing wantedRouting) {
    return routing.equals(wantedRouting)
        && wanted.fabric().hasTopologyOf(fabric())
        && isFrozenAs(wanted);
  }

  /** Whether the same switches are unreachable, and would do the same. */
  private boolean isFrozenAs(View wanted) {
    return wanted.unreachable().equals(view.unreachable())
        && (view.unreachable().isEmpty() || wanted.idlePorts().equals(view.idlePorts()));
  }

  private boolean isFor(Target target, Detours wantedDetours) {
    View wanted = target.view();
    return withFailureZone == (target.mode() == DetourSettings.Mode.ON_FAILURE)
        && target.routing().equals(routing)
        && wantedDetours.equals(detours)
        && wanted.tags().equals(view.tags())
        && isFrozenAs(wanted)
        && wanted.cables().size() == view.cables().size()
        && wanted.fabric().equals(view.fabric());
  }

  /** Whether traffic takes the same links under both plans. */
  public boolean hasPathsOf(Plan other) {
    return carries(other.lsps)
        && detours.detoured().equals(other.detours.detoured())
        && hasTablesFor(other.view, other.routing);
  }

  @Override
  public Fabric fabric() {
    return view.fabric();
  }

  @Override
  public RoutingTables tables() {
    return tables;
  }

  @Override
  public Routing routing() {
    return routing;
  }

  /** Why the tables protect less than their protection promises. */
  public Optional<String> shortfall() {
    return shortfall;
  }

  public Exposure exposure() {
    return exposure;
  }

  public Program program() {
    return program;
  }

  @Override
  public ImmutableSet<SwitchPort> failureZone() {
    return failureZone;
  }
}
