package org.sidestep.planner.export;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.api.answer.TopologyAnswer.LinkDetails;
import org.sidestep.engine.model.Fabric;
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
    List<LinkDetails> details = TopologyAnswer.of(fabric).file().links();
    for (int arc = 0; arc < 2 * network.linkCount(); arc++) {
      LinkAttributes attributes =
          new LinkAttributes(details.get(Network.linkOf(arc)), arc % 2 == 0);
      links.put(
          end(fabric, arc) + "-" + end(fabric, Network.reverse(arc)),
          Map.of("sidestep", attributes));
    }
  }

  private static String end(Fabric fabric, int arc) {
    return fabric.start(arc).dpid().uri() + "/" + fabric.port(arc);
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
    @JsonProperty final List<String> srlgs;

    LinkAttributes(LinkDetails link, boolean forward) {
      id = link.id();
      cost = forward ? link.cost() : link.reverseCost();
      capacity = (forward ? link.capacity() : link.reverseCapacity()).orElse(null);
      delay = link.delay().orElse(null);
      srlgs = link.srlgs();
    }
  }
}
