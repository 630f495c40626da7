package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.InetAddresses;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.FailureNames;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.LspClaim;
import org.sidestep.engine.verify.LspVerifier;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Transport;
import org.sidestep.engine.verify.Verification;
import org.sidestep.engine.verify.Verifier;
import org.sidestep.engine.verify.VlanTag;

/**
 * Answers the operator's questions about a running controller, on the caller's thread. Bad
 * arguments throw {@link InvalidInputException}.
 */
final class Operator {
  private static final Duration REPORT_TIMEOUT = Duration.ofSeconds(20);

  private final Controller controller;

  Operator(Controller controller) {
    this.controller = controller;
  }

  ObjectNode status() {
    Snapshot snapshot = controller.snapshot();
    View view = snapshot.view();
    Fabric fabric = view.fabric();
    ObjectNode json =
        Json.object()
            .put("state", Json.name(snapshot.state()))
            .put("scheme", snapshot.plan().routing().scheme())
            .put("protect", snapshot.plan().routing().protection().toString())
            .put("detourMode", snapshot.settings().detours().mode().toString());
    ArrayNode switches = json.putArray("switches");
    for (int node = 0; node < fabric.network().nodeCount(); node++) {
      Dpid dpid = fabric.dpid(node);
      Optional<SwitchRules> rules = Optional.ofNullable(snapshot.installed().get(dpid));
      ObjectNode entry = switches.addObject();
      ArrayNode edgePorts =
          entry
              .put("id", Json.nodeId(fabric, dpid))
              .put("dpid", dpid.toString())
              .put("connected", !view.awaited().contains(dpid))
              .put("unreachable", view.unreachable().containsKey(dpid))
              .put("tag", view.tags().get(dpid))
              .put("flows", rules.map(known -> known.flows().size()).orElse(null))
              .put("groups", rules.map(known -> known.groups().size()).orElse(null))
              .putArray("edgePorts");
      fabric.edgePorts(node).forEach(port -> edgePorts.add(port.port()));
      entry.set("refused", Json.strings(fabric.limits().refused().get(dpid)));
      Json.describe(fabric.network().nodes().get(node), entry);
    }
    int up = fabric.network().linkCount();
    json.putObject("links").put("up", up).put("down", view.cables().size() - up);
    ArrayNode hosts = json.putArray("hosts");
    for (Host host : fabric.hosts()) {
      ObjectNode entry = hosts.addObject().put("mac", host.mac().toString());
      entry.set("addresses", Json.strings(host.addresses()));
      entry
          .put("node", Json.nodeId(fabric, host.location().dpid()))
          .put("port", host.location().port())
          .put("mtu", fabric.limits().hostMtu(host.location()));
    }
    json.set("routes", coverage(snapshot.plan()));
    json.set("plan", new PlanRoutes(controller).inForce(snapshot));
    json.set("lsps", new LspJson(snapshot).counts());
    json.set("drains", Json.strings(new DrainRoutes(controller).names(view)));
    json.set("leftOut", ScopeRoutes.leftOut(snapshot.leftOut(), snapshot.settings().inventory()));
    json.putObject("updates")
        .put("completed", snapshot.updates())
        .put("rulesChanged", snapshot.rulesChanged());
    json.set("problems", Json.strings(snapshot.problems()));
    return json;
  }

  /** A backup that is too small for the hosts' packets is no protection. */
  private static ObjectNode coverage(Plan plan) {
    ObjectNode json = Json.coverage(plan.tables());
    long exposed = plan.exposure().exposedRoutes();
    return json.put("protected", json.path("protected").asLong() - exposed)
        .put("unprotected", json.path("unprotected").asLong() + exposed);
  }

  /** Every known link. It is protected if it is up and all its traffic would survive its loss. */
  ObjectNode links() {
    Snapshot snapshot = controller.snapshot();
    View view = snapshot.view();
    Network network = view.fabric().network();
    BitSet bridges = Bridges.of(network);
    ObjectNode json = Json.object();
    ArrayNode links = json.putArray("links");
    LspJson lsps = new LspJson(snapshot);
    for (Cable cable : view.cables()) {
      boolean up = cable.fault().isEmpty();
      boolean isProtected =
          up
              && !bridges.get(network.linkIndex(cable.link().id()))
              && !snapshot.plan().exposure().exposes(cable.link().id());
      int mtu = view.fabric().limits().linkMtu(cable.ends().from(), cable.ends().to());
      ObjectNode link =
          Json.link(cable.link(), cable.ends().from().port(), cable.ends().to().port(), isProtected)
              .put("state", up ? "up" : "down")
              .put("cause", cable.fault().orElse(null))
              .put("mtu", mtu == FabricLimits.UNLIMITED ? null : mtu)
              .put("avoided", whyAvoided(cable, view, mtu));
      link.set(
          "load",
          TrafficJson.load(snapshot.traffic(), cable.ends().from(), cable.link().forward()));
      link.set(
          "reverseLoad",
          TrafficJson.load(snapshot.traffic(), cable.ends().to(), cable.link().reverse()));
      link.set("reserved", lsps.reservation(cable.ends().from()));
      link.set("reverseReserved", lsps.reservation(cable.ends().to()));
      links.add(link);
    }
    return json;
  }

  private static @Nullable String whyAvoided(Cable cable, View view, int mtu) {
    if (view.drains().contains(Drain.of(cable.ends()))) {
      return "drained";
    } else if (view.flapping().contains(cable.ends())) {
      return "flapping";
    }
    return mtu < view.fabric().limits().fabricMtu() ? "too-small" : null;
  }

  /** The overloaded links and what is detoured from each. */
  ObjectNode detours() {
    return TrafficJson.detours(controller.snapshot());
  }

  /** The planned entries: all, or those of one node, or for one destination. */
  ObjectNode routes(Optional<String> node, Optional<String> destination) {
    Plan plan = controller.snapshot().plan();
    ObjectNode json = Json.object();
    ArrayNode routes = json.putArray("routes");
    int[] destinations = select(plan.fabric(), destination);
    for (int from : select(plan.fabric(), node)) {
      for (int to : destinations) {
        if (plan.tables().primary(from, to) != Network.NONE) {
          routes.add(Json.route(plan.tables(), from, to));
        }
      }
    }
    return json;
  }

  /**
   * Follows a packet through the rules that the switches report.
   *
   * @param failures the links, switches and groups to take as down
   * @param hostTags the VLAN tag that the host itself puts on the packet, if any
   */
  ObjectNode trace(
      String from,
      String to,
      List<String> failures,
      List<VlanTag> hostTags,
      Optional<Transport> transport,
      int dscp) {
    Snapshot snapshot = controller.snapshot();
    View view = snapshot.view();
    Fabric fabric = view.fabric();
    Names names = new Names(fabric);
    Host source = names.source(from);
    Packet plain = Packet.of(source.mac(), names.destination(to), hostTags);
    Transport headers = transport.orElse(plain.transport());
    Packet packet =
        Packet.of(
            plain.source(),
            plain.destination(),
            hostTags,
            headers.between(
                address(from, source.mac(), headers, fabric),
                address(to, plain.destination(), headers, fabric),
                dscp));
    Failure failed =
        Failure.all(
            failures.stream()
                .filter(name -> !isDown(name, view))
                .map(new FailureNames(fabric.network())::failure)
                .collect(toImmutableList()));
    List<String> unchecked = new ArrayList<>();
    Trace trace =
        reported(view, unchecked)
            .traceFullSize(source.location(), packet, failed, claims(snapshot));
    ObjectNode json = new VerificationJson(fabric, snapshot.installed()).trace(trace);
    json.set("unchecked", Json.strings(unchecked));
    return json;
  }

  /** Verifies the rules that the switches report. */
  ObjectNode verify(int failures) {
    Snapshot snapshot = controller.snapshot();
    View view = snapshot.view();
    List<String> unchecked = new ArrayList<>();
    if (view.tags().isEmpty()) {
      unchecked.add(
          snapshot.leftOut().switches().isEmpty()
              ? "no switch is connected"
              : "no switch is in the scope");
    }
    SimulatedNetwork switches = reported(view, unchecked);
    List<LspClaim> claims = claims(snapshot);
    Verification result =
        Verifier.verify(switches, snapshot.plan().routing().protection(), failures, claims);
    ObjectNode json =
        new VerificationJson(view.fabric(), snapshot.installed()).verification(result, unchecked);
    LspVerifier.Result lsps = LspVerifier.verify(switches, claims, failures > 0);
    json.putObject("lsps")
        .put("checked", lsps.checked())
        .put("cases", lsps.cases())
        .set("violations", Json.strings(lsps.violations()));
    return json.put("ok", json.path("ok").asBoolean() && lsps.violations().isEmpty());
  }

  private static List<LspClaim> claims(Snapshot snapshot) {
    return LspClaims.of(snapshot.lsps().wanted().lsps().values(), snapshot.view().fabric());
  }

  /** The latest events, oldest first. */
  ObjectNode events(int limit) {
    List<Event> all = controller.events();
    ObjectNode json = Json.object();
    ArrayNode events = json.putArray("events");
    for (Event event : all.subList(Math.max(0, all.size() - limit), all.size())) {
      events
          .addObject()
          .put("sequence", event.sequence())
          .put("time", event.time().truncatedTo(ChronoUnit.MILLIS).toString())
          .put("kind", Json.name(event.kind()))
          .put("message", event.message());
    }
    return json;
  }

  /** Whether a name is that of a link that is down, and so no part of the fabric. */
  static boolean isDown(String name, View view) {
    return view.cables().stream()
        .anyMatch(cable -> cable.link().id().equals(name) && cable.fault().isPresent());
  }

  /** The address by which a host was named, or else its first, so that LSPs select the packet. */
  private static IpPrefix address(String name, Mac mac, Transport headers, Fabric fabric) {
    return Stream.concat(
            Stream.of(name),
            fabric.hosts().stream()
                .filter(host -> host.mac().equals(mac))
                .flatMap(host -> host.addresses().stream()))
        .filter(InetAddresses::isInetAddress)
        .map(IpPrefix::parse)
        .filter(address -> address.isV6() == headers.sourceAddress().isV6())
        .findFirst()
        .orElse(headers.sourceAddress());
  }

  private static int[] select(Fabric fabric, Optional<String> name) {
    return name.map(given -> IntStream.of(new Names(fabric).node(given)))
        .orElseGet(() -> IntStream.range(0, fabric.network().nodeCount()))
        .toArray();
  }

  /** The network with the switches' own rules. What cannot be read goes to {@code unchecked}. */
  private SimulatedNetwork reported(View view, List<String> unchecked) {
    Map<Dpid, SwitchRules> rules = new HashMap<>(view.unreachable());
    reports(controller, view.tags().keySet(), unchecked)
        .forEach(
            (dpid, report) -> {
              rules.put(dpid, report.rules());
              report.unreadable().forEach(rule -> unchecked.add(dpid.uri() + ": " + rule));
            });
    return new SimulatedNetwork(view.fabric(), rules, view.idlePorts());
  }

  /** Asks all of these switches at once. Each that fails gets a line in {@code failures}. */
  static Map<Dpid, SwitchReport> reports(
      Controller controller, Collection<Dpid> switches, List<String> failures) {
    Map<Dpid, CompletableFuture<SwitchReport>> asked = new TreeMap<>();
    for (Dpid dpid : switches) {
      asked.put(
          dpid,
          controller
              .report(dpid)
              .copy()
              .orTimeout(REPORT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS));
    }
    Map<Dpid, SwitchReport> reports = new TreeMap<>();
    asked.forEach(
        (dpid, pending) -> {
          try {
            reports.put(dpid, pending.join());
          } catch (CompletionException e) {
            failures.add(dpid.uri() + " did not report its rules: " + Failures.describe(e));
          }
        });
    return reports;
  }
}
