package org.sidestep.engine.control.observe;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.SwitchPort;

/** The fabric as it would be if no known link were down. */
public final class IntactFabric {
  private IntactFabric() {}

  /**
   * The links that are down come first, and the switches that only they name come last. One whose
   * port now serves something else has been unplugged, and stays out. There are no hosts.
   */
  public static Fabric of(View view) {
    Fabric fabric = view.fabric();
    Network.Builder network = Network.builder();
    Map<Dpid, Node> nodes = new LinkedHashMap<>();
    fabric.network().nodes().forEach(node -> nodes.put(node.dpid().orElseThrow(), node));
    Set<SwitchPort> used = new HashSet<>(fabric.edgePorts());
    int arcs = 2 * fabric.network().linkCount();
    IntStream.range(0, arcs).mapToObj(fabric::start).forEach(used::add);
    List<Link> links = new ArrayList<>();
    List<Integer> ports = new ArrayList<>();
    for (Cable cable : view.cables()) {
      SwitchPort from = cable.ends().from();
      SwitchPort to = cable.ends().to();
      if (!used.contains(from) && !used.contains(to)) {
        used.addAll(List.of(from, to));
        nodes.putIfAbsent(from.dpid(), node(cable.link().source(), from));
        nodes.putIfAbsent(to.dpid(), node(cable.link().target(), to));
        links.add(cable.link());
        ports.addAll(List.of(from.port(), to.port()));
      }
    }
    nodes.values().forEach(network::add);
    Iterables.concat(links, fabric.network().links()).forEach(network::add);
    IntStream.range(0, arcs).map(fabric::port).forEach(ports::add);
    return view.marked(new Fabric(network.build(), ports, fabric.edgePorts(), List.of()));
  }

  private static Node node(String id, SwitchPort port) {
    return Node.named(id).toBuilder().dpid(port.dpid()).build();
  }
}
