package org.sidestep.onos.dataplane;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import org.onlab.packet.IpAddress;
import org.onosproject.net.HostLocation;
import org.onosproject.net.host.HostService;
import org.sidestep.engine.discovery.HostTable;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.openflow.Sender;

/**
 * Feeds what changes among ONOS's hosts to the engine's {@link HostTable}. A host that ONOS forgets
 * stays in the table: any node that loses a switch, even one that is not its master, makes ONOS
 * forget that switch's hosts. It belongs to one thread.
 */
final class OnosHosts {
  private final HostService service;
  private final HostEditor editor;
  private final HostTable table = new HostTable();
  private List<org.onosproject.net.Host> listed = List.of();

  /** What the table was last told of each host that ONOS still lists. */
  private Map<Mac, Host> told = Map.of();

  /** Whether ONOS is to know no IPv6 address, so that the table alone keeps them. */
  private boolean withholding;

  OnosHosts(HostService service) {
    this.service = service;
    editor = new HostEditor(service);
  }

  void read() {
    listed = ImmutableList.copyOf(service.getHosts());
  }

  /** Returns whether that is a change. */
  boolean setWithholding(boolean wanted) {
    boolean before = withholding;
    withholding = wanted;
    return before != wanted;
  }

  /** Takes a host that ONOS has not heard itself, and returns whether that is news. */
  boolean hear(Sender from, SwitchPort at) {
    boolean news = table.learn(from.mac(), from.addresses(), at);
    if (news) {
      listed =
          listed.stream()
              .map(
                  host ->
                      mac(host).equals(from.mac()) && !host.configured() && !isAt(host, Set.of(at))
                          ? editor.move(host, at)
                          : host)
              .collect(Collectors.toList());
    }
    return news;
  }

  /** The ports at which ONOS has heard hosts. */
  Set<SwitchPort> ports() {
    return listed.stream()
        .filter(host -> !host.configured())
        .flatMap(host -> Ids.port(host.location()).stream())
        .collect(Collectors.toSet());
  }

  /** Brings the table up to date with the last {@link #read}, and returns its hosts. */
  List<Host> update(Set<SwitchPort> upPorts, Set<SwitchPort> linkPorts) {
    table.forget(port -> !upPorts.contains(port));
    Map<Mac, Host> next = new HashMap<>();
    for (Host host : oldestFirst(linkPorts)) {
      if (upPorts.contains(host.location())) {
        Host before = table.contains(host.mac()) ? told.get(host.mac()) : null;
        Set<String> had = before == null ? Set.of() : Set.copyOf(before.addresses());
        Set<String> has = Set.copyOf(host.addresses());
        table.release(
            host.mac(),
            Sets.filter(
                Sets.difference(had, has), address -> !isWithheld(IpAddress.valueOf(address))));
        table.learn(host.mac(), Sets.difference(has, had), host.location());
        next.put(host.mac(), host);
      }
    }
    told = next;
    removeMovedAddresses();
    removeWithheldAddresses();
    return table.all();
  }

  /** ONOS has to forget them too, as it reports no host that it sees again in the same place. */
  void forget(Set<SwitchPort> ports) {
    table.forget(ports::contains);
    for (org.onosproject.net.Host host : ImmutableList.copyOf(service.getHosts())) {
      if (!host.configured() && isAt(host, ports)) {
        editor.remove(host);
      }
    }
    listed = listed.stream().filter(host -> !isAt(host, ports)).collect(Collectors.toList());
  }

  private static boolean isAt(org.onosproject.net.Host host, Set<SwitchPort> ports) {
    return Ids.port(host.location()).filter(ports::contains).isPresent();
  }

  /**
   * ONOS has a host for each MAC address and VLAN. The one that was placed last gives the port, but
   * a port on a link comes last: until a renumbered link is found, ONOS takes the fabric's tagged
   * frames on it for a host's, and it never refreshes the time of the true place.
   */
  private List<Host> oldestFirst(Set<SwitchPort> linkPorts) {
    Comparator<HostLocation> likelier =
        Comparator.<HostLocation, Boolean>comparing(
                at -> Ids.port(at).filter(linkPorts::contains).isEmpty())
            .thenComparingLong(HostLocation::time);
    Map<Mac, HostLocation> newest = new HashMap<>();
    Map<Mac, Set<String>> addresses = new HashMap<>();
    for (org.onosproject.net.Host host : listed) {
      Set<String> known = addresses.computeIfAbsent(mac(host), key -> new HashSet<>());
      host.ipAddresses().forEach(address -> known.add(address.toString()));
      host.locations().stream()
          .filter(location -> Ids.port(location).isPresent())
          .forEach(at -> newest.merge(mac(host), at, BinaryOperator.maxBy(likelier)));
    }
    List<Map.Entry<Mac, HostLocation>> places = new ArrayList<>(newest.entrySet());
    places.sort(
        Map.Entry.<Mac, HostLocation>comparingByValue(Comparator.comparingLong(HostLocation::time))
            .thenComparing(Map.Entry.comparingByKey()));
    return places.stream()
        .map(
            at ->
                Host.of(
                    at.getKey(),
                    Ids.port(at.getValue()).orElseThrow(),
                    addresses.getOrDefault(at.getKey(), Set.of())))
        .collect(Collectors.toList());
  }

  /**
   * ONOS leaves an address with every host that ever had it, and so would not report its return to
   * one of them. An address that is in use in two VLANs has not moved.
   */
  private void removeMovedAddresses() {
    Map<String, Set<Short>> ownersVlans = new HashMap<>();
    List<Map.Entry<org.onosproject.net.Host, IpAddress>> others = new ArrayList<>();
    for (org.onosproject.net.Host host : listed) {
      for (IpAddress address : host.ipAddresses()) {
        if (table.owner(address.toString()).equals(Optional.of(mac(host)))) {
          ownersVlans
              .computeIfAbsent(address.toString(), key -> new HashSet<>())
              .add(host.vlan().toShort());
        } else if (!host.configured()) {
          others.add(Map.entry(host, address));
        }
      }
    }
    for (Map.Entry<org.onosproject.net.Host, IpAddress> other : others) {
      Set<Short> vlans = ownersVlans.getOrDefault(other.getValue().toString(), Set.of());
      if (vlans.contains(other.getKey().vlan().toShort())
          && told.containsKey(mac(other.getKey()))) {
        editor.remove(other.getKey(), other.getValue());
      }
    }
  }

  /** ONOS may have learned them before its NDP was withheld. */
  private void removeWithheldAddresses() {
    for (org.onosproject.net.Host host : listed) {
      host.ipAddresses().stream()
          .filter(address -> isWithheld(address) && !host.configured())
          .forEach(address -> editor.remove(host, address));
    }
  }

  private boolean isWithheld(IpAddress address) {
    return withholding && address.isIp6();
  }

  private static Mac mac(org.onosproject.net.Host host) {
    return Mac.of(host.mac().toLong());
  }
}
