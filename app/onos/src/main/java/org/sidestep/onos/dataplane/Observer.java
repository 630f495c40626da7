package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.HostLocation;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;

/** Turns what ONOS has discovered into observations. It belongs to one thread. */
final class Observer {
  /** ONOS shows a switch that has just come back with all ports down, until it has read them. */
  private static final Duration PORTS_UNREAD = Duration.ofSeconds(2);

  private static final Set<String> VERSIONS = Set.of("OF_13", "OF_14");

  private final Services onos;
  private final Connections connections;
  private final Sightings sightings = new Sightings();
  private Map<Connection, Spell> spells = new HashMap<>();
  private long spellCount;
  private List<Host> hosts = List.of();
  private List<String> problems = List.of();

  Observer(Services onos, Connections connections) {
    this.onos = onos;
    this.connections = connections;
  }

  /** {@code now} stands still while the process is frozen. */
  Observation observe(Duration now, Duration linger) {
    Map<Connection, Spell> current = new HashMap<>();
    List<ObservedSwitch> switches = new ArrayList<>();
    Set<SwitchPort> upPorts = new HashSet<>();
    List<String> found = new ArrayList<>();
    connections.prune();
    for (Device device : onos.devices().getAvailableDevices()) {
      Optional<Dpid> dpid = Ids.dpid(device.id());
      String version = device.annotations().value(AnnotationKeys.PROTOCOL);
      if (dpid.isPresent() && version != null && !VERSIONS.contains(version)) {
        found.add(device.id() + " is left out: it speaks " + version + "; set it to OpenFlow 1.3");
        continue;
      }
      Optional<Connection> connection = dpid.flatMap(connections::of);
      List<ObservedPort> ports = ports(device.id());
      // Asked after the ports, which ONOS marks as down when the connection ends.
      if (connection.isEmpty() || !connection.get().isOpen()) {
        continue;
      }
      Spell spell = spells.computeIfAbsent(connection.get(), key -> new Spell(++spellCount, now));
      current.put(connection.get(), spell);
      spell.portsRead |=
          ports.stream().anyMatch(ObservedPort::up)
              || now.minus(spell.start).compareTo(PORTS_UNREAD) > 0;
      if (spell.portsRead) {
        switches.add(ObservedSwitch.of(dpid.orElseThrow(), spell.number, ports));
        ports.stream()
            .filter(ObservedPort::up)
            .forEach(port -> upPorts.add(SwitchPort.of(dpid.orElseThrow(), port.number())));
      }
    }
    spells = current;
    switches.sort(Comparator.comparing(ObservedSwitch::dpid));
    List<org.onosproject.net.Link> links = ImmutableList.copyOf(onos.links().getLinks());
    links.stream()
        .filter(Sightings::isUnsigned)
        .forEach(
            link ->
                found.add(
                    "the link into "
                        + link.dst()
                        + " is ignored: it was announced by unsigned LLDP"));
    problems = found.stream().distinct().sorted().collect(toImmutableList());
    return Observation.of(switches, sightings.update(links, upPorts, now, linger), hosts);
  }

  /** What the last observation had to leave out. */
  List<String> problems() {
    return problems;
  }

  /** ONOS has a host for each MAC address and VLAN. The one that was placed last gives the port. */
  void readHosts() {
    Map<Mac, HostLocation> newest = new TreeMap<>();
    Map<Mac, Set<String>> addresses = new HashMap<>();
    for (org.onosproject.net.Host host : onos.hosts().getHosts()) {
      Mac mac = Mac.of(host.mac().toLong());
      Set<String> known = addresses.computeIfAbsent(mac, key -> new HashSet<>());
      host.ipAddresses().forEach(address -> known.add(address.toString()));
      host.locations().stream()
          .filter(location -> Ids.port(location).isPresent())
          .forEach(location -> newest.merge(mac, location, (a, b) -> a.time() >= b.time() ? a : b));
    }
    hosts =
        newest.entrySet().stream()
            .map(
                at ->
                    Host.of(
                        at.getKey(),
                        Ids.port(at.getValue()).orElseThrow(),
                        requireNonNull(addresses.get(at.getKey()))))
            .collect(toImmutableList());
  }

  private List<ObservedPort> ports(DeviceId device) {
    return onos.devices().getPorts(device).stream()
        .filter(port -> SwitchPort.isUsable(port.number().toLong()))
        .map(
            port ->
                ObservedPort.of(
                    (int) port.number().toLong(),
                    port.isEnabled(),
                    Optional.ofNullable(port.annotations().value(AnnotationKeys.PORT_MAC))
                        .flatMap(Mac::tryParse),
                    Optional.of(port.portSpeed())
                        .filter(mbps -> mbps > 0)
                        .map(mbps -> Bandwidth.ofBitsPerSecond(mbps * 1e6))))
        .sorted(Comparator.comparingInt(ObservedPort::number))
        .collect(toImmutableList());
  }

  /** What is known about one connection. */
  private static final class Spell {
    private final long number;
    private final Duration start;
    private boolean portsRead;

    Spell(long number, Duration start) {
      this.number = number;
      this.start = start;
    }
  }
}
