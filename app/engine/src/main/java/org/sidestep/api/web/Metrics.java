package org.sidestep.api.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ObjectArrays;
import java.util.Locale;
import java.util.function.Function;
import org.sidestep.engine.control.Activity;
import org.sidestep.engine.control.publish.Snapshot;

/** The metrics. They are read off the API's replies, so the two cannot disagree. */
final class Metrics {
  private final Exposition out = new Exposition();

  private Metrics() {}

  static String of(Function<String, JsonNode> api, Activity activity) {
    Metrics metrics = new Metrics();
    metrics.status(api.apply("status"));
    api.apply("links").path("links").forEach(metrics::link);
    metrics.detours(api.apply("detours").path("detours"));
    api.apply("lsps").path("lsps").forEach(metrics::lsp);
    metrics.activity(activity);
    return metrics.out.text();
  }

  private void status(JsonNode status) {
    for (Snapshot.State state : Snapshot.State.values()) {
      out.gauge("state", "1 for the state that the controller is in.")
          .add(flag(status.path("state").asText().equals(name(state))), "state", name(state));
    }
    out.gauge("problems", "The problems that status lists.").add(status.path("problems").size());
    for (JsonNode node : status.path("switches")) {
      out.gauge("switch_connected", "1 if the switch is connected, 0 while it is awaited.")
          .add(flag(node.path("connected").asBoolean()), "switch", node.path("id").asText());
    }
    out.gauge("drains", "The links and switches that are drained.")
        .add(status.path("drains").size());
    out.gauge("hosts", "The known hosts.").add(status.path("hosts").size());
    byMember(
        out.gauge("routes", "Ordered pairs of switches, by whether their route has a backup."),
        status.path("routes"));
    byMember(out.gauge("lsps", "LSPs by state."), status.path("lsps"));
    out.counter("updates", "Updates that changed rules and ran to their end.")
        .add(value(status.at("/updates/completed")));
    out.counter("rule_changes", "Flows, groups and meters that were added, changed or removed.")
        .add(value(status.at("/updates/rulesChanged")));
  }

  private void link(JsonNode link) {
    String id = link.path("id").asText();
    out.gauge("link_up", "1 if the link works.")
        .add(flag(link.path("state").asText().equals("up")), "link", id);
    out.gauge("link_protected", "1 if the link works and its ends stay connected without it.")
        .add(flag(link.path("protected").asBoolean()), "link", id);
    out.gauge("link_flapping", "1 while the link is avoided because it has failed too often.")
        .add(flag(link.path("avoided").asText().equals("flapping")), "link", id);
    String source = link.path("source").asText();
    String target = link.path("target").asText();
    direction(
        link.path("capacity"),
        link.path("load"),
        link.path("reserved"),
        new String[] {"link", id, "from", source, "to", target});
    direction(
        link.path("reverseCapacity"),
        link.path("reverseLoad"),
        link.path("reverseReserved"),
        new String[] {"link", id, "from", target, "to", source});
  }

  private void direction(JsonNode capacity, JsonNode load, JsonNode reserved, String[] labels) {
    out.gauge("link_capacity_bytes_per_second", "The capacity of one direction of a link.")
        .add(bytes(capacity), labels);
    out.gauge("link_carried_bytes_per_second", "What it sent.")
        .add(bytes(load.path("carried")), labels);
    out.gauge("link_offered_bytes_per_second", "What it was asked to send.")
        .add(bytes(load.path("offered")), labels);
    out.gauge("link_utilization_ratio", "What it sent, over its capacity.")
        .add(value(load.path("utilization")), labels);
    out.gauge("link_dropped_packets_per_second", "What it dropped.")
        .add(value(load.path("drops")), labels);
    out.gauge("link_detoured_ratio", "The share of its traffic that is on a detour.")
        .add(value(load.path("detouredShare")), labels);
    for (String role : new String[] {"primary", "backup"}) {
      out.gauge("link_reserved_bytes_per_second", "What LSPs reserve on it.")
          .add(
              bytes(reserved.path(role)),
              ObjectArrays.concat(labels, new String[] {"path", role}, String.class));
    }
  }

  private void detours(JsonNode detours) {
    int active = 0;
    for (JsonNode detour : detours) {
      active += detour.path("detouredSlices").asInt() > 0 ? 1 : 0;
      out.gauge("detour_bytes_per_second", "The traffic that is detoured from a link.")
          .add(
              bytes(detour.path("rate")),
              "link",
              detour.path("link").asText(),
              "from",
              detour.path("node").asText());
    }
    out.gauge("detours", "The directions of links from which traffic is detoured.").add(active);
  }

  private void lsp(JsonNode lsp) {
    String name = lsp.path("name").asText();
    out.gauge("lsp_state", "1, with the state that the LSP is in.")
        .add(1, "lsp", name, "state", lsp.path("state").asText());
    for (int i = 0; i < lsp.path("directions").size(); i++) {
      JsonNode direction = lsp.path("directions").path(i);
      String[] labels = {"lsp", name, "direction", i == 0 ? "forward" : "reverse"};
      out.gauge("lsp_offered_bytes_per_second", "What the LSP selects, before its meter.")
          .add(bytes(direction.path("offered")), labels);
      out.gauge("lsp_carried_bytes_per_second", "What the LSP brings to its egress switch.")
          .add(bytes(direction.path("rate")), labels);
      out.gauge("lsp_dropped_bytes_per_second", "What its meter drops, or is lost on the way.")
          .add(bytes(direction.path("dropped")), labels);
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

  private static void byMember(Exposition.Family family, JsonNode counts) {
    counts
        .fieldNames()
        .forEachRemaining(state -> family.add(value(counts.path(state)), "state", state));
  }

  private static double value(JsonNode number) {
    return number.isNumber() ? number.asDouble() : Double.NaN;
  }

  /** Prometheus counts in bytes. */
  private static double bytes(JsonNode bits) {
    return value(bits) / Byte.SIZE;
  }

  private static double flag(boolean set) {
    return set ? 1 : 0;
  }

  private static String name(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
