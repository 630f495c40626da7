package org.sidestep.api;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.whatif.Impact;
import org.sidestep.engine.whatif.WhatIf;

/** The JSON form of a {@link WhatIf}. Members are only ever added. */
public final class WhatIfJson {
  private final WhatIf answer;
  private final Network network;

  private WhatIfJson(WhatIf answer) {
    this.answer = answer;
    network = answer.network();
  }

  public static ObjectNode of(WhatIf answer) {
    return new WhatIfJson(answer).json();
  }

  private ObjectNode json() {
    ObjectNode json =
        Json.object()
            .put("ok", answer.withinLimit().orElse(null))
            .put("moment", answer.question().replanning().isPresent() ? "replanned" : "failover")
            .put("protect", answer.protection().toString())
            .put("sweep", answer.swept().map(Protection::toString).orElse(null))
            .put("growth", answer.question().growth())
            .put("demands", answer.demandCount())
            .put("traffic", answer.totalRate())
            .put("lsps", answer.lspCount())
            .put("maxUtilization", answer.question().maxUtilization().orElse(null))
            .put("peakUtilization", answer.peakUtilization().orElse(null));
    json.set("unknownCapacity", linkIds(answer.unknownCapacity()));
    json.set("worstByPeak", names(answer.byPeak()));
    json.set("worstByLoss", names(answer.byLoss()));
    json.set("normal", state(answer.normal()));
    ArrayNode failures = json.putArray("failures");
    answer.failures().forEach(impact -> failures.add(state(impact)));
    ArrayNode worst = json.putArray("worstLoads");
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      worst.add(load(answer.worstLoad(arc)).put("failure", name(answer.worstCause(arc))));
    }
    return json;
  }

  private ObjectNode state(Impact impact) {
    ObjectNode json = Json.object().put("failure", name(impact.failure()));
    json.set("down", linkIds(impact.failure().links()));
    json.put("peakUtilization", impact.peakUtilization().orElse(null))
        .put("peakLoad", impact.peakLoad());
    json.set("peak", impact.peak().map(this::load).orElse(null));
    OptionalDouble bound = answer.bounds().get(impact.failure());
    if (bound != null) {
      json.put("bound", bound.isPresent() ? Double.valueOf(bound.getAsDouble()) : null)
          .put(
              "gap",
              impact
                  .peakUtilization()
                  .filter(peak -> bound.orElse(0) > 0)
                  .map(peak -> peak / bound.getAsDouble() - 1)
                  .orElse(null));
    }
    json.put("overloadedCount", impact.overloadedCount());
    json.putArray("overloaded").addAll(Lists.transform(impact.overloaded(), this::load));
    json.put("lostCount", impact.lostCount())
        .put("lostRate", impact.lostRate())
        .put("cutOffCount", impact.cutOffCount());
    json.putArray("lost").addAll(Lists.transform(impact.losses(), WhatIfJson::loss));
    json.set("lostLsps", Json.strings(impact.lostLsps()));
    json.set("movedLsps", Json.strings(impact.movedLsps()));
    json.put("rerouted", impact.rerouted())
        .put("maxStretch", impact.maxStretch())
        .put("meanStretch", impact.meanStretch());
    if (name(impact.failure()) == null || answer.swept().isEmpty()) {
      json.putArray("loads").addAll(Lists.transform(impact.loads(), this::load));
    }
    return json;
  }

  private ObjectNode load(Impact.Load load) {
    Link link = network.links().get(Network.linkOf(load.arc()));
    double capacity = network.capacity(load.arc());
    return Json.object()
        .put("link", link.id())
        .put("from", network.nodes().get(network.tail(load.arc())).id())
        .put("to", network.nodes().get(network.head(load.arc())).id())
        .put("load", load.rate())
        .put("capacity", Double.isFinite(capacity) ? Double.valueOf(capacity) : null)
        .put("utilization", load.utilization().orElse(null));
  }

  private static ObjectNode loss(Impact.Loss loss) {
    return Json.object()
        .put("source", loss.demand().source())
        .put("target", loss.demand().target())
        .put("rate", loss.demand().rate())
        .put("cutOff", loss.cutOff());
  }

  private ArrayNode linkIds(IntStream links) {
    ArrayNode ids = Json.strings(List.of());
    links.forEach(link -> ids.add(network.links().get(link).id()));
    return ids;
  }

  private static ArrayNode names(List<Impact> worstFirst) {
    return Json.strings(
        Iterables.limit(Lists.transform(worstFirst, Impact::failure), Impact.LISTED));
  }

  private static @Nullable String name(Failure failure) {
    return failure.equals(Failure.none()) ? null : failure.name();
  }
}
