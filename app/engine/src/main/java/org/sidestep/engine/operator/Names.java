package org.sidestep.engine.operator;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.net.InetAddresses;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.verify.Packet;

/** Finds what the operator means by a name, or says that nothing has it. */
final class Names {
  private final Fabric fabric;

  Names(Fabric fabric) {
    this.fabric = fabric;
  }

  /** A node by its id, its {@code of:} name, or a label that only it has. */
  int node(String name) {
    return findNode(name)
        .orElseThrow(() -> new InvalidInputException("no switch is called '" + name + "'"));
  }

  /** A host by MAC address, IP address or switch. A switch's edge port may stand in for one. */
  Host source(String name) {
    return findHost(name)
        .or(
            () ->
                findNode(name)
                    .flatMap(node -> fabric.edgePorts(node).stream().findFirst())
                    .map(port -> Host.of(Packet.ANONYMOUS, port, List.of())))
        .orElseThrow(() -> noHost(name));
  }

  /** A host, any MAC address, or {@code broadcast}. */
  Mac destination(String name) {
    return findHost(name)
        .map(Host::mac)
        .or(() -> name.equals("broadcast") ? Optional.of(Mac.broadcast()) : Mac.tryParse(name))
        .orElseThrow(() -> noHost(name));
  }

  private InvalidInputException noHost(String name) {
    return new InvalidInputException(
        findNode(name).isPresent()
            ? "no host is known at switch '" + name + "'; a host is learned when it first sends"
            : "no known host or switch is called '" + name + "'");
  }

  private Optional<Integer> findNode(String name) {
    List<Node> nodes = fabric.network().nodes();
    Optional<Integer> byId =
        Optional.of(fabric.network().nodeIndex(name)).filter(node -> node != Network.NONE);
    if (byId.isPresent()) {
      return byId;
    }
    List<Integer> found =
        IntStream.range(0, nodes.size())
            .filter(
                n ->
                    fabric.dpid(n).uri().equals(name)
                        || nodes.get(n).label().equals(Optional.of(name)))
            .boxed()
            .collect(toImmutableList());
    if (found.size() > 1) {
      throw new InvalidInputException(
          found.size() + " switches are labelled '" + name + "'; give an id");
    }
    return found.stream().findFirst();
  }

  private Optional<Host> findHost(String name) {
    Optional<Mac> mac = Mac.tryParse(name);
    Optional<Dpid> dpid = findNode(name).map(fabric::dpid);
    String address = canonical(name);
    return fabric.hosts().stream()
        .filter(
            host ->
                mac.equals(Optional.of(host.mac()))
                    || dpid.equals(Optional.of(host.location().dpid()))
                    || host.addresses().stream().map(Names::canonical).anyMatch(address::equals))
        .findFirst();
  }

  private static String canonical(String address) {
    return InetAddresses.isInetAddress(address)
        ? InetAddresses.toAddrString(InetAddresses.forString(address))
        : address;
  }
}
