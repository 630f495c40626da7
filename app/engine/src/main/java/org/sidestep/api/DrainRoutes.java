package org.sidestep.api;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.api.answer.DrainsAnswer;
import org.sidestep.api.answer.DrainsAnswer.DrainRow;
import org.sidestep.api.answer.ErrorAnswer;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.compile.Plan;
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

  DrainsAnswer list() {
    View view = controller.snapshot().view();
    return DrainsAnswer.of(
        Lists.transform(drains.all().keySet().asList(), drain -> live(drain, name(drain, view))));
  }

  List<String> names(View view) {
    return Lists.transform(drains.all().keySet().asList(), drain -> name(drain, view));
  }

  Answer change(Query query, boolean draining) {
    // Two drains that each leave a path may leave none together.
    synchronized (drains) {
      return change(
          query.text("name"), draining, query.flag("dryRun"), draining && query.flag("force"));
    }
  }

  private Answer change(String given, boolean draining, boolean dryRun, boolean force) {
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
      return ErrorAnswer.ofDrain(name, obstacle.get());
    }
    DemandRoutes demands = new DemandRoutes(controller);
    DrainAnswer.BusiestLink peaks =
        DrainAnswer.BusiestLink.of(
            demands.peakUtilization(preview.before(), snapshot),
            demands.peakUtilization(preview.after(), snapshot));
    boolean installed = !dryRun && Bodies.await(drains.set(drain, name, draining));
    DrainRow row;
    if (draining) {
      row = dryRun ? under(preview.after(), drain, name) : live(drain, name);
    } else {
      row = DrainRow.of(drain, name, "undrained", Optional.empty());
    }
    return DrainAnswer.of(row, dryRun, installed, controller.plans().isDurable(), preview, peaks);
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

  private String name(Drain drain, View view) {
    return drain.nameIn(view).orElse(drains.all().getOrDefault(drain, drain.toString()));
  }

  /** A failure may push traffic back onto what was drained, so this looks at the latest plan. */
  private DrainRow live(Drain drain, String name) {
    return drains.isInstalled(drain)
        ? under(controller.snapshot().plan(), drain, name)
        : DrainRow.of(
            drain, name, "draining", Optional.of("the switches have not confirmed the new paths"));
  }

  private static DrainRow under(Plan plan, Drain drain, String name) {
    Optional<String> user = DrainPreview.user(plan, drain);
    return DrainRow.of(drain, name, user.isPresent() ? "in-use" : "drained", user);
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
