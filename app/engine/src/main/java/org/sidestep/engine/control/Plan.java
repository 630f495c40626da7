package org.sidestep.engine.control;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSet;
import java.util.List;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.detour.FailureZone;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.sbr.Sbr;

/** Tables and rules, with all that they were computed from. Each plan is equal only to itself. */
public final class Plan {
  private final View view;
  private final Detours detours;
  private final boolean withFailureZone;
  private final RoutingTables tables;
  private final ImmutableSet<SwitchPort> failureZone;
  private final Program fabricProgram;
  private final LspState lsps;
  private final Program program;

  private Plan(
      View view,
      Detours detours,
      boolean withFailureZone,
      RoutingTables tables,
      ImmutableSet<SwitchPort> failureZone) {
    this.view = view;
    this.detours = detours;
    this.withFailureZone = withFailureZone;
    this.tables = tables;
    this.failureZone = failureZone;
    fabricProgram = Pipeline.compile(view.fabric(), tables, view.tags(), detours);
    lsps = LspState.unopened();
    program = fabricProgram;
  }

  private Plan(Plan fabricPlan, LspState lsps) {
    view = fabricPlan.view;
    detours = fabricPlan.detours;
    withFailureZone = fabricPlan.withFailureZone;
    tables = fabricPlan.tables;
    failureZone = fabricPlan.failureZone;
    fabricProgram = fabricPlan.fabricProgram;
    this.lsps = lsps;
    program = fabricProgram.with(lsps.lsps().values(), view.fabric(), view.tags());
  }

  /** The same with these LSPs. */
  Plan carrying(LspState wanted) {
    return carries(wanted) ? this : new Plan(this, wanted);
  }

  boolean carries(LspState wanted) {
    return wanted.revision() == lsps.revision();
  }

  LspState lsps() {
    return lsps;
  }

  static Plan empty() {
    View view = View.empty();
    return new Plan(
        view, Detours.none(), false, Sbr.tables(view.fabric().network()), ImmutableSet.of());
  }

  /**
   * The plan for a view, made with as much of this one as still holds. It may pause some detours,
   * and is then only a step: the next plan resumes them.
   */
  Plan next(View wanted, Detours wantedDetours, DetourSettings.Mode mode) {
    if (isFor(wanted, wantedDetours, mode)) {
      return this;
    }
    Fabric fabric = wanted.fabric();
    boolean rerouted = !fabric.network().equals(fabric().network());
    RoutingTables routes = rerouted ? Sbr.tables(fabric.network()) : tables;
    boolean zoned = mode == DetourSettings.Mode.ON_FAILURE;
    List<Link> down =
        wanted.cables().stream()
            .filter(cable -> zoned && cable.fault().isPresent())
            .map(Cable::link)
            .collect(toImmutableList());
    return new Plan(
        wanted,
        rerouted
            ? wantedDetours.pausedWhereChanged(fabric(), tables, fabric, routes)
            : wantedDetours,
        zoned,
        routes,
        isFor(wanted, detours, mode) ? failureZone : FailureZone.of(fabric, routes, down));
  }

  boolean isFor(View wanted, Detours wantedDetours, DetourSettings.Mode mode) {
    return withFailureZone == (mode == DetourSettings.Mode.ON_FAILURE)
        && wantedDetours.equals(detours)
        && wanted.tags().equals(view.tags())
        && wanted.cables().size() == view.cables().size()
        && wanted.fabric().equals(view.fabric());
  }

  /** Whether traffic takes the same links under both plans. */
  boolean hasPathsOf(Plan other) {
    return carries(other.lsps)
        && detours.detoured().equals(other.detours.detoured())
        && fabric().network().equals(other.fabric().network());
  }

  public Fabric fabric() {
    return view.fabric();
  }

  public RoutingTables tables() {
    return tables;
  }

  Program program() {
    return program;
  }

  /** The ports by which a failure's traffic leaves; empty unless the detour mode needs them. */
  ImmutableSet<SwitchPort> failureZone() {
    return failureZone;
  }
}
