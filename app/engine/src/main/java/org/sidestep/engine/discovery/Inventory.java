package org.sidestep.engine.discovery;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/**
 * What the operator has declared about switches and links: names, costs, capacities, delays and
 * shared risks. It describes what discovery finds, and never adds to it.
 */
public interface Inventory {
  /** The declared id, label and place of a switch. */
  Optional<Node> node(Dpid dpid);

  /**
   * Describes the cables between one pair of switches.
   *
   * @param cables all those known, up or down, each as seen from the same switch, in port order
   * @return a link for each cable that is declared. Its forward direction is the LLDP adjacency's;
   *     its source and target are ignored; with an empty id it gets the default one
   */
  Map<LldpAdjacency, Link> links(List<LldpAdjacency> cables);

  /** Declares nothing. */
  static Inventory empty() {
    return of(Network.builder().build());
  }

  /** Declares what a topology file says, matching switches by datapath id. */
  static Inventory of(Network topology) {
    return new TopologyInventory(Fabric.conventional(topology));
  }
}
