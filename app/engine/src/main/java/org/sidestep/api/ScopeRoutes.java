package org.sidestep.api;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.discovery.Boundary;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.discovery.LeftOut;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.discovery.Takeover;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.protect.Protector;
import org.sidestep.engine.sbr.Sbr;

/** Says what a scope leaves out, and what another one would do. It only reads from switches. */
final class ScopeRoutes {
  private final Controller controller;

  ScopeRoutes(Controller controller) {
    this.controller = controller;
  }

  static ObjectNode leftOut(LeftOut left, Inventory inventory) {
    ObjectNode json = Json.object();
    ArrayNode switches = json.putArray("switches");
    for (Dpid dpid : left.switches()) {
      switches.addObject().put("id", name(dpid, inventory)).put("dpid", dpid.toString());
    }
    ArrayNode ports = json.putArray("ports");
    for (SwitchPort port : left.ports()) {
      SwitchPort far = left.facing().get(port);
      ports
          .addObject()
          .put("node", name(port.dpid(), inventory))
          .put("port", port.port())
          .put("faces", far == null ? null : name(far.dpid(), inventory) + "/" + far.port());
    }
    json.set("notFound", Json.strings(left.notFound()));
    return json;
  }

  /** What Sidestep would take under the scope of the parameters, in place of the one in force. */
  ObjectNode preview(Map<String, List<String>> parameters) {
    Query query = Query.of(parameters, "take", "leave");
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

    ObjectNode json = taken(fabric);
    json.set("routes", Json.coverage(tables));
    json.set("unprotected", Json.bridges(fabric.network()));
    json.set("leftOut", leftOut(boundary.leftOut(), inventory));
    ArrayNode leftHosts = json.putArray("hostsLeftOut");
    for (Host host : seen.hosts()) {
      if (boundary.leaves(host.location())) {
        leftHosts.add(host.mac().toString());
      }
    }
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
    json.set("conflicts", Json.strings(conflicts));
    json.set("problems", Json.strings(problems));
    return json;
  }

  private static ObjectNode taken(Fabric fabric) {
    ObjectNode json = Json.object();
    ArrayNode switches = json.putArray("switches");
    for (int node = 0; node < fabric.network().nodeCount(); node++) {
      Dpid dpid = fabric.dpid(node);
      ArrayNode edgePorts =
          switches
              .addObject()
              .put("id", Json.nodeId(fabric, dpid))
              .put("dpid", dpid.toString())
              .putArray("edgePorts");
      fabric.edgePorts(node).forEach(port -> edgePorts.add(port.port()));
    }
    json.set("links", Json.strings(Lists.transform(fabric.network().links(), Link::id)));
    json.set("hosts", Json.strings(Lists.transform(fabric.hosts(), Host::mac)));
    return json;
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

  private static String name(Dpid dpid, Inventory inventory) {
    return inventory.node(dpid).map(Node::id).orElse(dpid.uri());
  }
}
