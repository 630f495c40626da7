package org.sidestep.planner.export;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/** A network's names, costs, capacities, delays and shared risks as ONOS's configuration. */
public final class OnosConfiguration {
  /** By device id, and then by the key of the configuration. */
  @JsonProperty final Map<String, Map<String, DeviceBasics>> devices = new LinkedHashMap<>();

  /** Likewise. Each direction of a link has an entry of its own. */
  @JsonProperty final Map<String, Map<String, LinkAttributes>> links = new LinkedHashMap<>();

  public OnosConfiguration(Fabric fabric) {
    Network network = fabric.network();
    for (int n = 0; n < network.nodeCount(); n++) {
      devices.put(fabric.dpid(n).uri(), Map.of("basic", new DeviceBasics(network.nodes().get(n))));
    }
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      Link link = network.links().get(Network.linkOf(arc));
      links.put(
          end(fabric, arc) + "-" + end(fabric, Network.reverse(arc)),
          Map.of(
              "sidestep",
              new LinkAttributes(link, arc % 2 == 0 ? link.forward() : link.reverse())));
    }
  }

  private static String end(Fabric fabric, int arc) {
    return fabric.start(arc).dpid().uri() + "/" + fabric.port(arc);
  }

  /** A whole number is written without a fraction. */
  private static Number number(double value) {
    return value == (double) (long) value ? (Number) (long) value : (Number) value;
  }

  @JsonInclude(JsonInclude.Include.NON_NULL)
  static final class DeviceBasics {
    @JsonProperty final String name;
    @JsonProperty final @Nullable Double latitude;
    @JsonProperty final @Nullable Double longitude;

    DeviceBasics(Node node) {
      name = node.id();
      latitude = node.longitude().isPresent() ? node.latitude().orElse(null) : null;
      longitude = node.latitude().isPresent() ? node.longitude().orElse(null) : null;
    }
  }

  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  static final class LinkAttributes {
    @JsonProperty final String id;
    @JsonProperty final Number cost;
    @JsonProperty final @Nullable Number capacity;
    @JsonProperty final @Nullable Double delay;
    @JsonProperty final Set<String> srlgs;

    LinkAttributes(Link link, Direction direction) {
      id = link.id();
      cost = number(direction.cost());
      capacity = direction.capacity().map(rate -> number(rate.bitsPerSecond())).orElse(null);
      delay = link.delay().map(Durations::seconds).orElse(null);
      srlgs = link.srlgs();
    }
  }
}
