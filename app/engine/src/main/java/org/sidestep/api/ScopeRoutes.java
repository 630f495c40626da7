package org.sidestep.api;

import static org.sidestep.api.answer.PreviewAnswer.name;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.api.answer.PreviewAnswer;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.discovery.Boundary;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.discovery.Takeover;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;

/** Says what a scope leaves out, and what another one would do. It only reads from switches. */
final class ScopeRoutes {
  private final Controller controller;

  ScopeRoutes(Controller controller) {
    this.controller = controller;
  }

  /** What Sidestep would take under the scope of the parameters, in place of the one in force. */
  PreviewAnswer preview(Query query, Iterable<String> hostProblems) {
    Settings settings = controller.snapshot().settings();
    Inventory inventory = settings.inventory();
    Observation seen = controller.observation();
    Map<String, Dpid> names = new HashMap<>();
    seen.switches().forEach(each -> names.put(name(each.dpid(), inventory), each.dpid()));
    Optional<List<String>> take = Optional.of(query.all("take")).filter(all -> !all.isEmpty());
    Boundary boundary = new Boundary();
    List<ObservedSwitch> taken = boundary.confine(seen, Scope.of(take, query.all("leave"), names));
    Fabric fabric = Takeover.foresee(taken, seen, inventory, settings.defaultCapacity());
    RoutingTables tables = Protector.protect(Sbr.tables(fabric.network()), settings.protection());

    List<String> problems = new ArrayList<>();
    if (fabric.network().linkCount() > 0) {
      Protector.warning(tables).ifPresent(problems::add);
    }
    if (!settings.otherApps().complete()) {
      problems.add("other applications' rules are still being read; ask again");
    }
    FabricLimits shared = fabric.limits().toBuilder().sharedLinks(true).build();
    List<String> conflicts =
        settings.sharedSwitches()
            ? settings.otherApps().conflicts(fabric.limitedTo(shared))
            : deletions(taken, settings, problems);
    hostProblems.forEach(problems::add);
    return PreviewAnswer.of(
        fabric,
        tables,
        PreviewAnswer.Excluded.of(boundary.leftOut(), inventory),
        Iterables.filter(seen.hosts(), host -> boundary.leaves(host.location())),
        conflicts,
        problems);
  }

  /**
   * A controller that shares no switch deletes all that it finds, and sees no link without rules.
   */
  private List<String> deletions(
      List<ObservedSwitch> taken, Settings settings, List<String> problems) {
    List<Dpid> added = new ArrayList<>(Lists.transform(taken, ObservedSwitch::dpid));
    added.removeIf(settings.scope()::takes);
    List<String> deletions = new ArrayList<>();
    Operator.reports(controller, added, problems)
        .forEach(
            (dpid, report) -> {
              String name = name(dpid, settings.inventory());
              problems.add("the links of " + name + " are unknown while it is left out");
              int rules = report.rules().size() + report.unreadable().size();
              if (rules > 0) {
                deletions.add(name + " would lose the rules that it has: " + rules + " in all");
              }
            });
    return deletions;
  }
}
