package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.net.InetAddresses;
import java.time.Duration;
import java.util.ArrayList;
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
import org.sidestep.api.answer.RoutesAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.answer.TraceAnswer;
import org.sidestep.api.answer.VerifyAnswer;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.FailureNames;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Mac;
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

  StatusAnswer status(Iterable<String> hostProblems) {
    Snapshot snapshot = controller.snapshot();
    return StatusAnswer.of(
        snapshot,
        new PlanRoutes(controller).inForce(snapshot, Optional.empty()),
        new DrainRoutes(controller).names(snapshot.view()),
        hostProblems);
  }

  /** The planned entries: all, or those of one node, or for one destination. */
  RoutesAnswer routes(Optional<String> node, Optional<String> destination) {
    Plan plan = controller.snapshot().plan();
    List<Integer> destinations = select(plan.fabric(), destination);
    return RoutesAnswer.of(plan.tables(), select(plan.fabric(), node), destinations);
  }

  /**
   * Follows a packet through the rules that the switches report.
   *
   * @param failures the links, switches and groups to take as down
   * @param hostTags the VLAN tag that the host itself puts on the packet, if any
   */
  TraceAnswer trace(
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
    return TraceAnswer.of(trace, fabric, snapshot.installed(), Optional.of(unchecked));
  }

  /** Verifies the rules that the switches report. */
  VerifyAnswer verify(int failures) {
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
    LspVerifier.Result lsps = LspVerifier.verify(switches, claims, failures > 0);
    return VerifyAnswer.of(
        result, view.fabric(), snapshot.installed(), unchecked, Optional.of(lsps));
  }

  private static List<LspClaim> claims(Snapshot snapshot) {
    return LspClaims.of(snapshot.lsps().wanted().lsps().values(), snapshot.view().fabric());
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

  private static List<Integer> select(Fabric fabric, Optional<String> name) {
    return name.map(given -> IntStream.of(new Names(fabric).node(given)))
        .orElseGet(() -> IntStream.range(0, fabric.network().nodeCount()))
        .boxed()
        .collect(toImmutableList());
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
