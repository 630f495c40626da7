package org.sidestep.planner.export;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/** A network's names, costs, capacities, delays and shared risks as ONOS's configuration. */
public final class OnosConfiguration {
  private OnosConfiguration() {}

  /** Each direction of a link has a key of its own. */
  public static ObjectNode of(Fabric fabric) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ObjectNode devices = json.putObject("devices");
    for (int n = 0; n < fabric.network().nodeCount(); n++) {
      Node node = fabric.network().nodes().get(n);
      ObjectNode basic = devices.putObject(fabric.dpid(n).uri()).putObject("basic");
      basic.put("name", node.id());
      if (node.latitude().isPresent() && node.longitude().isPresent()) {
        basic.put("latitude", node.latitude().get()).put("longitude", node.longitude().get());
      }
    }
    JsonNode described = new ObjectMapper().valueToTree(TopologyAnswer.of(fabric).links());
    ObjectNode links = json.putObject("links");
    for (int arc = 0; arc < 2 * fabric.network().linkCount(); arc++) {
      JsonNode link = described.path(Network.linkOf(arc));
      boolean forward = arc % 2 == 0;
      ObjectNode own =
          links
              .putObject(end(fabric, arc) + "-" + end(fabric, Network.reverse(arc)))
              .putObject("sidestep");
      copy(link.path("id"), own, "id");
      copy(link.path(forward ? "cost" : "reverseCost"), own, "cost");
      copy(link.path(forward ? "capacity" : "reverseCapacity"), own, "capacity");
      copy(link.path("delay"), own, "delay");
      copy(link.path("srlgs"), own, "srlgs");
    }
    return json;
  }

  private static String end(Fabric fabric, int arc) {
    return fabric.start(arc).dpid().uri() + "/" + fabric.port(arc);
  }

  private static void copy(JsonNode value, ObjectNode to, String member) {
    if (value.isArray() ? !value.isEmpty() : !value.isNull()) {
      to.set(member, value);
    }
  }
}
