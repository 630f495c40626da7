package org.sidestep.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.sidestep.engine.control.decide.LspRates;
import org.sidestep.engine.control.decide.LspStatus;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.ftlbr.Refusal;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.End;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspHealth;
import org.sidestep.engine.lsp.LspPath;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.lsp.Span;
import org.sidestep.engine.lsp.SpecJson;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;

/** The JSON forms of LSPs, as of one snapshot. */
final class LspJson {
  private final LspStatus status;
  private final Fabric fabric;
  private final Map<SwitchPort, String> linkIds = new HashMap<>();

  LspJson(Snapshot snapshot) {
    status = snapshot.lsps();
    fabric = snapshot.view().fabric();
    for (Cable cable : snapshot.view().cables()) {
      linkIds.put(cable.ends().from(), cable.link().id());
      linkIds.put(cable.ends().to(), cable.link().id());
    }
  }

  ObjectNode all() {
    ObjectNode json = Json.object();
    ArrayNode lsps = json.putArray("lsps");
    status.wanted().lsps().values().forEach(lsp -> lsps.add(live(lsp)));
    return json;
  }

  /** How many LSPs are in each state. */
  ObjectNode counts() {
    ObjectNode json = Json.object();
    Map<LspHealth.State, Long> counts =
        status.wanted().lsps().values().stream()
            .collect(Collectors.groupingBy(lsp -> health(lsp).state(), Collectors.counting()));
    for (LspHealth.State state : LspHealth.State.values()) {
      json.put(Json.name(state), counts.getOrDefault(state, 0L));
    }
    return json;
  }

  /** What was asked for, with the paths and the state that the switches have confirmed. */
  ObjectNode live(Lsp lsp) {
    Lsp confirmed = status.confirmed().get(lsp.name());
    return lsp(lsp.spec(), confirmed == null ? lsp : confirmed, health(lsp), lsp.equals(confirmed));
  }

  /** An LSP as it would be, or as it was. */
  ObjectNode planned(Lsp lsp) {
    return lsp(lsp.spec(), lsp, LspHealth.of(lsp, fabric), false);
  }

  ObjectNode result(EditResult result, boolean dryRun) {
    ObjectNode json = Json.object().put("dryRun", dryRun);
    Function<Lsp, ObjectNode> form =
        lsp -> dryRun ? planned(lsp) : live(status.wanted().lsps().getOrDefault(lsp.name(), lsp));
    json.putArray("added").addAll(Lists.transform(result.added(), form::apply));
    json.putArray("updated").addAll(Lists.transform(result.updated(), form::apply));
    json.set("removed", Json.strings(Lists.transform(result.removed(), Lsp::name)));
    json.set("unchanged", Json.strings(Lists.transform(result.unchanged(), Lsp::name)));
    List<Lsp> placed = ImmutableList.copyOf(Iterables.concat(result.added(), result.updated()));
    List<String> warnings =
        placed.stream()
            .flatMap(lsp -> lsp.warnings(fabric).stream())
            .distinct()
            .collect(Collectors.toCollection(ArrayList::new));
    if (placed.stream().anyMatch(lsp -> lsp.spec().selector().missesFragments())) {
      warnings.add(
          "a switch sees no ports in IP fragments, so an LSP that selects a UDP port misses datagrams above the hosts' MTU; to take them, select by address, protocol or DSCP alone");
    }
    if (!dryRun && !placed.isEmpty() && !status.wanted().durable()) {
      warnings.add("the controller has no state directory, so LSPs will be lost when it stops");
    }
    if (!dryRun
        && (placed.stream().map(lsp -> status.confirmed().get(lsp.name())).anyMatch(Objects::isNull)
            || result.updated().stream()
                .anyMatch(
                    lsp ->
                        !lsp.spec()
                            .equals(requireNonNull(status.confirmed().get(lsp.name())).spec()))
            || result.removed().stream()
                .anyMatch(lsp -> status.confirmed().containsKey(lsp.name())))) {
      warnings.add("the change is stored, but the switches have not confirmed it yet; see status");
    }
    json.set("warnings", Json.strings(warnings));
    return json;
  }

  /** The answer to a change of one LSP is that LSP. */
  ObjectNode single(EditResult result) {
    Lsp lsp =
        Iterables.getOnlyElement(
            Iterables.concat(result.added(), result.updated(), result.unchanged()));
    ObjectNode json = live(status.wanted().lsps().getOrDefault(lsp.name(), lsp));
    if (result.unchanged().isEmpty()) {
      json.set("warnings", result(result, false).get("warnings"));
    }
    return json;
  }

  static ObjectNode refusal(String name, Refusal refusal) {
    ObjectNode json =
        Json.object().put("error", "LSP '" + name + "' is refused: " + refusal.reason());
    json.putObject("refusal")
        .put("name", name)
        .put("obstacle", Json.name(refusal.obstacle()))
        .put("link", refusal.link().orElse(null))
        .put("bandwidthThatFits", refusal.rateThatFits())
        .put("delayThatFits", refusal.delayThatFits().map(Durations::seconds).orElse(null));
    return json;
  }

  /** What LSPs hold on the direction of a link that leaves by this port. */
  ObjectNode reservation(SwitchPort port) {
    Optional<LspState.Reservation> held =
        Optional.ofNullable(status.wanted().reservations().get(port));
    return Json.object()
        .put("primary", held.map(LspState.Reservation::primary).orElse(0L))
        .put("backup", held.map(LspState.Reservation::backup).orElse(0L));
  }

  private LspHealth health(Lsp lsp) {
    Lsp confirmed = status.confirmed().get(lsp.name());
    return confirmed == null
        ? LspHealth.of(LspHealth.State.DOWN, "the switches have not confirmed its rules")
        : LspHealth.of(confirmed, fabric);
  }

  private ObjectNode lsp(LspSpec spec, Lsp shown, LspHealth health, boolean installed) {
    ObjectNode json =
        SpecJson.write(spec)
            .put("state", Json.name(health.state()))
            .put("cause", health.cause().orElse(null))
            .put("installed", installed);
    ArrayNode directions = json.putArray("directions");
    shown.directions().forEach(direction -> directions.add(direction(direction)));
    json.set("warnings", Json.strings(shown.warnings(fabric)));
    return json;
  }

  private ObjectNode direction(UnidirectionalLsp direction) {
    LspRates rates = status.traffic().getOrDefault(direction.id(), LspRates.unknown());
    ObjectNode json =
        Json.object()
            .put("ingress", direction.ingress().name(fabric))
            .put("egress", direction.egress().name(fabric))
            .put("rate", rates.carried().map(Math::round).orElse(null))
            .put("offered", rates.offered().map(Math::round).orElse(null))
            .put("dropped", rates.dropped().map(Math::round).orElse(null))
            .put("onFabric", !direction.isCarried())
            .put("protection", direction.protectionLevel().toString())
            .put("displaced", !direction.home().isEmpty());
    json.set("primary", direction.active().map(this::path).orElse(null));
    json.set("backup", direction.backup().map(this::path).orElse(null));
    json.putArray("partialPaths")
        .addAll(Lists.transform(direction.bypasses(), bypass -> path(bypass.path())));
    return json;
  }

  private ObjectNode path(LspPath path) {
    ObjectNode json = Json.object().put("label", path.label());
    ArrayNode nodes = json.putArray("nodes").add(node(path.spans().get(0).from()));
    ArrayNode links = json.putArray("links");
    for (Span span : path.spans()) {
      nodes.add(node(span.to()));
      links.add(linkIds.getOrDefault(span.from(), span.from() + "-" + span.to()));
    }
    path.rates().forEach(json.putArray("reserved")::add);
    return json;
  }

  private String node(SwitchPort port) {
    return End.of(port.dpid(), Optional.empty()).name(fabric);
  }
}
