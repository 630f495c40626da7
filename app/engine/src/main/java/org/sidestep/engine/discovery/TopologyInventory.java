package org.sidestep.engine.discovery;

import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/**
 * A topology file as an inventory. A cable on the ports that the lab would give a link is that
 * link; other parallel cables take the remaining links in port order and file order.
 */
final class TopologyInventory implements Inventory {
  private final Fabric declared;

  TopologyInventory(Fabric declared) {
    this.declared = declared;
  }

  @Override
  public Optional<Node> node(Dpid dpid) {
    int node = declared.node(dpid);
    return node == Network.NONE
        ? Optional.empty()
        : Optional.of(declared.network().nodes().get(node));
  }

  @Override
  public Map<LldpAdjacency, Link> links(List<LldpAdjacency> cables) {
    Network network = declared.network();
    int from = declared.node(cables.get(0).from().dpid());
    int to = declared.node(cables.get(0).to().dpid());
    Map<LldpAdjacency, Link> unclaimed = new LinkedHashMap<>();
    for (int i = 0; from != Network.NONE && i < network.degree(from); i++) {
      int arc = network.arcFrom(from, i);
      if (network.head(arc) == to) {
        Link link = network.links().get(Network.linkOf(arc));
        unclaimed.put(
            LldpAdjacency.of(declared.start(arc), declared.start(Network.reverse(arc))),
            network.nodeIndex(link.source()) == from ? link : link.reversed());
      }
    }
    Map<LldpAdjacency, Link> links = new HashMap<>(unclaimed);
    links.keySet().retainAll(cables);
    unclaimed.keySet().removeAll(links.keySet());
    Iterator<Link> rest = unclaimed.values().iterator();
    for (LldpAdjacency cable : cables) {
      if (!links.containsKey(cable) && rest.hasNext()) {
        links.put(cable, rest.next());
      }
    }
    return links;
  }
}
