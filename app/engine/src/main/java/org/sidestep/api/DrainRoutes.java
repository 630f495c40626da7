package org.sidestep.api;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.decide.Drains;
import org.sidestep.engine.control.observe.IntactFabric;
import org.sidestep.engine.control.preview.DrainPreview;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.NetworkNames;
import org.sidestep.engine.model.Suggestions;
import org.sidestep.engine.store.UnavailableException;

/** The routes under {@code drains}. */
final class DrainRoutes {
  private final Controller controller;
  private final Drains drains;

  DrainRoutes(Controller controller) {
    this.controller = controller;
    drains = controller.drains();
  }

  Api.Reply collection(String method, Map<String, List<String>> parameters) {
    if (!method.equals("GET")) {
      return Api.Reply.notAllowed(method, "GET");
    }
    Query.of(parameters);
    View view = controller.snapshot().view();
    ObjectNode json = Json.object();
    ArrayNode list = json.putArray("drains");
    for (Drain drain : drains.all().keySet()) {
      list.add(live(describe(drain, view), drain));
    }
    return Api.Reply.ok(json);
  }

  List<String> names(View view) {
    return Lists.transform(drains.all().keySet().asList(), drain -> name(drain, view));
  }

  Api.Reply member(String method, String name, Map<String, List<String>> parameters) {
    if (!method.equals("PUT") && !method.equals("DELETE")) {
      return Api.Reply.notAllowed(method, "PUT", "DELETE");
    }
    boolean draining = method.equals("PUT");
    Query query =
        draining ? Query.of(parameters, "dryRun", "force") : Query.of(parameters, "dryRun");
    // Two drains that each leave a way may leave none together.
    synchronized (drains) {
      return change(name, draining, query.flag("dryRun"), query.flag("force"));
    }
  }

  private Api.Reply change(String given, boolean draining, boolean dryRun, boolean force) {
    Snapshot snapshot = controller.snapshot();
    if (snapshot.state() == Snapshot.State.STARTING) {
      throw UnavailableException.notDiscovered();
    }
    Drain drain = find(given, snapshot.view());
    String name = name(drain, snapshot.view());
    Set<Drain> wanted = new LinkedHashSet<>(drains.all().keySet());
    boolean news = draining ? wanted.add(drain) : wanted.remove(drain);
    DrainPreview preview = new DrainPreview(snapshot, wanted);
    Optional<String> obstacle =
        draining && news && !force ? obstacle(preview, drain, snapshot.view()) : Optional.empty();
    if (obstacle.isPresent()) {
      ObjectNode refusal =
          Json.object()
              .put(
                  "error",
                  name
                      + " is not drained: "
                      + obstacle.get()
                      + "; force it to drain as much as can be");
      refusal
          .putObject("refusal")
          .put("name", name)
          .put("obstacle", "in-use")
          .put("reason", obstacle.get());
      return Api.Reply.refused(refusal);
    }
    ObjectNode json = describe(drain, snapshot.view());
    ObjectNode effects = effects(preview, snapshot);
    boolean installed = !dryRun && Bodies.await(drains.set(drain, name, draining));
    if (!draining) {
      json.put("state", "undrained").putNull("cause");
    } else if (dryRun) {
      state(json, DrainPreview.user(preview.after(), drain));
    } else {
      live(json, drain);
    }
    json.put("dryRun", dryRun)
        .put("installed", installed)
        .put("durable", controller.plans().isDurable())
        .setAll(effects);
    return Api.Reply.ok(json);
  }

  /** The new drain must come free, and must push no traffic onto an earlier one. */
  private Optional<String> obstacle(DrainPreview preview, Drain drain, View view) {
    return DrainPreview.user(preview.after(), drain)
        .or(
            () ->
                drains.all().keySet().stream()
                    .filter(
                        earlier ->
                            DrainPreview.user(preview.after(), earlier).isPresent()
                                && DrainPreview.user(preview.before(), earlier).isEmpty())
                    .findFirst()
                    .map(earlier -> name(earlier, view) + " is drained, and would be needed again"))
        .or(
            () ->
                preview.harmedLsps().stream()
                    .findFirst()
                    .map(lsp -> "LSP " + lsp + " would lose its reservation"));
  }

  private ObjectNode effects(DrainPreview preview, Snapshot snapshot) {
    ObjectNode json = Json.object().put("rules", preview.rules());
    json.putObject("routes")
        .put("moved", preview.movedRoutes())
        .put("exposed", preview.exposedRoutes());
    ObjectNode lsps = json.putObject("lsps");
    lsps.set("moved", Json.strings(preview.movedLsps()));
    lsps.set("exposed", Json.strings(preview.exposedLsps()));
    DemandRoutes demands = new DemandRoutes(controller);
    json.putObject("utilization")
        .put("before", demands.peakUtilization(preview.before(), snapshot).orElse(null))
        .put("after", demands.peakUtilization(preview.after(), snapshot).orElse(null));
    return json;
  }

  private ObjectNode describe(Drain drain, View view) {
    return Json.object()
        .put("kind", drain.isLink() ? "link" : "switch")
        .put("name", name(drain, view));
  }

  private String name(Drain drain, View view) {
    return drain.nameIn(view).orElse(drains.all().getOrDefault(drain, drain.toString()));
  }

  /** A failure may push traffic back onto what was drained, so this looks at the latest plan. */
  private ObjectNode live(ObjectNode json, Drain drain) {
    return drains.isInstalled(drain)
        ? state(json, DrainPreview.user(controller.snapshot().plan(), drain))
        : json.put("state", "draining")
            .put("cause", "the switches have not confirmed the new paths");
  }

  private static ObjectNode state(ObjectNode json, Optional<String> user) {
    return json.put("state", user.isPresent() ? "in-use" : "drained")
        .put("cause", user.orElse(null));
  }

  /** What is drained may be down or gone, and is then known by the name that it had. */
  private Drain find(String name, View view) {
    Fabric whole = IntactFabric.of(view);
    NetworkNames names = new NetworkNames(whole.network());
    if (whole.network().linkIndex(name) == Network.NONE) {
      Optional<Drain> known =
          names
              .findNode(name)
              .map(node -> Drain.of(whole.dpid(node)))
              .or(
                  () ->
                      drains.all().entrySet().stream()
                          .filter(
                              drain ->
                                  drain.getValue().equals(name)
                                      || drain.getKey().toString().equals(name))
                          .map(Map.Entry::getKey)
                          .findFirst());
      if (known.isPresent()) {
        return known.get();
      } else if (!name.contains("-")) {
        List<String> all = new ArrayList<>(names.nodeNames());
        whole.network().links().forEach(link -> all.add(link.id()));
        throw new InvalidInputException(
            "no link or switch is called '" + name + "'" + Suggestions.hint(name, all));
      }
    }
    int link = names.link(name);
    return Drain.of(LldpAdjacency.of(whole.start(2 * link), whole.start(2 * link + 1)));
  }
}
