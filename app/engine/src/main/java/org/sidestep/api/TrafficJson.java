package org.sidestep.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.control.decide.TrafficStatus;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.detour.Detour;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.telemetry.Load;

/** The JSON forms of loads and detours. What has not been measured is null, never zero. */
final class TrafficJson {
  private TrafficJson() {}

  /** The load of the direction of a link that leaves by this port. */
  static JsonNode load(TrafficStatus traffic, SwitchPort port, Direction direction) {
    Load load = traffic.loads().get(port);
    if (load == null) {
      return JsonNodeFactory.instance.nullNode();
    }
    Optional<Double> capacity = direction.capacity().map(Bandwidth::bitsPerSecond);
    Optional<Double> share =
        traffic.detours().stream()
            .filter(detour -> detour.port().equals(port))
            .findAny()
            .map(Detour::share)
            .orElse(Optional.of(0.0));
    return Json.object()
        .put("carried", Math.round(load.carried()))
        .put("offered", Math.round(load.offered()))
        .put("utilization", fraction(capacity.map(rate -> load.carried() / rate)))
        .put("offeredUtilization", fraction(capacity.map(rate -> load.offered() / rate)))
        .put("drops", whole(load.drops()))
        .put("detourQueue", load.offeredByDetours().isPresent())
        .put("detouredShare", fraction(share));
  }

  static ObjectNode detours(Snapshot snapshot) {
    ObjectNode json = Json.object().put("mode", snapshot.settings().detours().mode().toString());
    ArrayNode detours = json.putArray("detours");
    Fabric fabric = snapshot.view().fabric();
    for (Detour detour : snapshot.traffic().detours()) {
      int arc = fabric.arc(detour.port());
      if (arc != Network.NONE) {
        detours
            .addObject()
            .put("link", Json.linkId(fabric.network(), arc))
            .put("node", Json.nodeId(fabric, detour.port().dpid()))
            .put("port", detour.port().port())
            .put("slices", detour.slices())
            .put("detouredSlices", detour.detouredSlices())
            .put("rate", whole(detour.rate()))
            .put("share", fraction(detour.share()))
            .put("reason", detour.reason())
            .set("via", Json.strings(detour.via()));
      }
    }
    return json;
  }

  private static @Nullable Long whole(Optional<Double> value) {
    return value.map(Math::round).orElse(null);
  }

  private static @Nullable Double fraction(Optional<Double> value) {
    return value.map(exact -> Math.round(exact * 1000) / 1000.0).orElse(null);
  }
}
