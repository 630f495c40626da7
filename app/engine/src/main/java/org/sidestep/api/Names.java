package org.sidestep.api;

import com.google.common.net.InetAddresses;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.NetworkNames;
import org.sidestep.engine.model.Suggestions;
import org.sidestep.engine.verify.Packet;

/** Finds what the operator means by a name, or says that nothing has it. */
final class Names {
  private final Fabric fabric;
  private final NetworkNames names;

  Names(Fabric fabric) {
    this.fabric = fabric;
    this.names = new NetworkNames(fabric.network());
  }

  /** A node by its id, its {@code of:} name, or a label that only it has. */
  int node(String name) {
    return findNode(name)
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "no switch is called '"
                        + name
                        + "'"
                        + Suggestions.hint(name, names.nodeNames())));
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
            : "no known host or switch is called '"
                + name
                + "'"
                + Suggestions.hint(name, endpoints()));
  }

  private List<String> endpoints() {
    List<String> all = new ArrayList<>(names.nodeNames());
    for (Host host : fabric.hosts()) {
      all.add(host.mac().toString());
      all.addAll(host.addresses());
    }
    return all;
  }

  private Optional<Integer> findNode(String name) {
    return names.findNode(name);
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
