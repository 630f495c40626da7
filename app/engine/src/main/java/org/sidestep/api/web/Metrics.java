package org.sidestep.api.web;

import com.google.common.collect.ObjectArrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.sidestep.api.answer.DetoursAnswer;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.LinksAnswer.MeasuredLoad;
import org.sidestep.api.answer.LspAnswer;
import org.sidestep.api.answer.LspsAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.engine.control.Activity;
import org.sidestep.engine.control.publish.Snapshot;

/** The metrics. They are read off the API's replies, so the two cannot disagree. */
final class Metrics {
  private final Exposition out = new Exposition();

  private Metrics() {}

  static String of(
      StatusAnswer status,
      LinksAnswer links,
      DetoursAnswer detours,
      LspsAnswer lsps,
      Activity activity) {
    Metrics metrics = new Metrics();
    metrics.status(status);
    links.links().forEach(metrics::link);
    metrics.detours(detours.detours());
    lsps.lsps().forEach(metrics::lsp);
    metrics.activity(activity);
    return metrics.out.text();
  }

  private void status(StatusAnswer status) {
    for (Snapshot.State state : Snapshot.State.values()) {
      out.gauge("state", "1 for the state that the controller is in.")
          .add(flag(status.state().equals(name(state))), "state", name(state));
    }
    out.gauge("problems", "The problems that status lists.").add(status.problems().size());
    for (StatusAnswer.SwitchRow node : status.switches()) {
      out.gauge("switch_connected", "1 if the switch is connected, 0 while it is awaited.")
          .add(flag(node.connected()), "switch", node.id());
    }
    out.gauge("drains", "The links and switches that are drained.").add(status.drains().size());
    out.gauge("hosts", "The known hosts.").add(status.hosts().size());
    Exposition.Family routes =
        out.gauge("routes", "Ordered pairs of switches, by whether their route has a backup.");
    routes.add((double) status.routes().protectedRoutes(), "state", "protected");
    routes.add((double) status.routes().unprotected(), "state", "unprotected");
    routes.add((double) status.routes().unreachable(), "state", "unreachable");
    Exposition.Family lsps = out.gauge("lsps", "LSPs by state.");
    lsps.add(status.lsps().protectedLsps(), "state", "protected");
    lsps.add(status.lsps().unprotected(), "state", "unprotected");
    lsps.add(status.lsps().degraded(), "state", "degraded");
    lsps.add(status.lsps().down(), "state", "down");
    out.counter("updates", "Updates that changed rules and ran to their end.")
        .add((double) status.updates().completed());
    out.counter("rule_changes", "Flows, groups and meters that were added, changed or removed.")
        .add((double) status.updates().rulesChanged());
  }

  private void link(LinksAnswer.LinkRow link) {
    TopologyAnswer.LinkDetails details = link.details();
    String id = details.id();
    out.gauge("link_up", "1 if the link works.").add(flag(link.isUp()), "link", id);
    out.gauge("link_protected", "1 if the link works and its ends stay connected without it.")
        .add(flag(link.isProtected()), "link", id);
    out.gauge("link_flapping", "1 while the link is avoided because it has failed too often.")
        .add(flag(link.avoided().orElse("").equals("flapping")), "link", id);
    String[] forward = {"link", id, "from", details.source(), "to", details.target()};
    String[] reverse = {"link", id, "from", details.target(), "to", details.source()};
    direction(details.capacity(), link.load(), link.reserved(), forward);
    direction(details.reverseCapacity(), link.reverseLoad(), link.reverseReserved(), reverse);
  }

  private void direction(
      Optional<Number> capacity,
      Optional<MeasuredLoad> load,
      LinksAnswer.Reserved reserved,
      String[] labels) {
    out.gauge("link_capacity_bytes_per_second", "The capacity of one direction of a link.")
        .add(bytes(capacity), labels);
    out.gauge("link_carried_bytes_per_second", "What it sent.")
        .add(bytes(load.map(MeasuredLoad::carried)), labels);
    out.gauge("link_offered_bytes_per_second", "What it was asked to send.")
        .add(bytes(load.map(MeasuredLoad::offered)), labels);
    out.gauge("link_utilization_ratio", "What it sent, over its capacity.")
        .add(value(load.flatMap(MeasuredLoad::utilization)), labels);
    out.gauge("link_dropped_packets_per_second", "What it dropped.")
        .add(value(load.flatMap(MeasuredLoad::drops)), labels);
    out.gauge("link_detoured_ratio", "The share of its traffic that is on a detour.")
        .add(value(load.flatMap(MeasuredLoad::detouredShare)), labels);
    reserved("primary", reserved.primary(), labels);
    reserved("backup", reserved.backup(), labels);
  }

  private void reserved(String role, long rate, String[] labels) {
    out.gauge("link_reserved_bytes_per_second", "What LSPs reserve on it.")
        .add(
            bytes(Optional.of(rate)),
            ObjectArrays.concat(labels, new String[] {"path", role}, String.class));
  }

  private void detours(List<DetoursAnswer.DetourRow> detours) {
    int active = 0;
    for (DetoursAnswer.DetourRow detour : detours) {
      active += detour.detouredSlices() > 0 ? 1 : 0;
      out.gauge("detour_bytes_per_second", "The traffic that is detoured from a link.")
          .add(bytes(detour.rate()), "link", detour.link(), "from", detour.node());
    }
    out.gauge("detours", "The directions of links from which traffic is detoured.").add(active);
  }

  private void lsp(LspAnswer lsp) {
    String name = lsp.spec().name();
    out.gauge("lsp_state", "1, with the state that the LSP is in.")
        .add(1, "lsp", name, "state", lsp.state());
    for (int i = 0; i < lsp.directions().size(); i++) {
      LspAnswer.DirectionRow direction = lsp.directions().get(i);
      String[] labels = {"lsp", name, "direction", i == 0 ? "forward" : "reverse"};
      out.gauge("lsp_offered_bytes_per_second", "What the LSP selects, before its meter.")
          .add(bytes(direction.offered()), labels);
      out.gauge("lsp_carried_bytes_per_second", "What the LSP brings to its egress switch.")
          .add(bytes(direction.rate()), labels);
      out.gauge("lsp_dropped_bytes_per_second", "What its meter drops, or is lost on the way.")
          .add(bytes(direction.dropped()), labels);
    }
  }

  private void activity(Activity activity) {
    for (Activity.Cause cause : Activity.Cause.values()) {
      out.histogram("reaction_seconds", "From noticing a change until its rules were confirmed.")
          .add(activity.reactions(cause), "cause", name(cause));
    }
    out.histogram("convergence_seconds", "From leaving the converged state until returning to it.")
        .add(activity.convergence());
    for (Activity.RuleError kind : Activity.RuleError.values()) {
      out.counter("rule_errors", "Failed reads and writes of rules, and rules found changed.")
          .add(activity.errors(kind), "kind", name(kind));
    }
  }

  private static double value(Optional<? extends Number> number) {
    return number.map(Number::doubleValue).orElse(Double.NaN);
  }

  /** Prometheus counts in bytes. */
  private static double bytes(Optional<? extends Number> bits) {
    return value(bits) / Byte.SIZE;
  }

  private static double flag(boolean set) {
    return set ? 1 : 0;
  }

  private static String name(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
