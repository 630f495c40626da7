package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.HostLocation;
import org.onosproject.net.host.HostAdminService;
import org.onosproject.net.link.LinkAdminService;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.discovery.PortIdentities;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;

/** Turns what ONOS and the nodes have discovered into observations. It belongs to one thread. */
final class Observer {
  private final Services onos;
  private final Roster roster;
  private final Sightings sightings = new Sightings();
  private final PortIdentities identities = new PortIdentities();
  private final Map<Mac, Host> placed = new TreeMap<>();
  private List<Host> hosts = List.of();
  private List<String> problems = List.of();

  Observer(Services onos, Roster roster) {
    this.onos = onos;
    this.roster = roster;
  }

  /** {@code now} stands still while the process is frozen. */
  Observation observe(Map<NodeId, Survey> surveys, Duration now, Duration linger) {
    List<ObservedSwitch> switches = roster.update(surveys, now);
    Set<SwitchPort> upPorts = new HashSet<>();
    Set<Dpid> unprobed = new HashSet<>(roster.inHandover());
    for (ObservedSwitch observed : switches) {
      if (!onos.devices().isAvailable(Ids.device(observed.dpid()))) {
        unprobed.add(observed.dpid());
      }
      observed.ports().stream()
          .filter(ObservedPort::up)
          .forEach(port -> upPorts.add(SwitchPort.of(observed.dpid(), port.number())));
    }
    // What lingers of a number that now means another port must not outlast this observation.
    identities.retain(switches.stream().map(ObservedSwitch::dpid).collect(Collectors.toSet()));
    forgetLinks(identities.update(switches).replaced());

    List<String> found = new ArrayList<>();
    surveys.values().forEach(survey -> found.addAll(survey.problems()));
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
    // A node that loses a switch makes ONOS forget its hosts, even one that is no longer its
    // master.
    placed.values().removeIf(host -> !upPorts.contains(host.location()));
    hosts.forEach(host -> placed.put(host.mac(), host));
    return Observation.of(
        switches, sightings.update(links, upPorts, unprobed, now, linger), placed.values());
  }

  /** ONOS may have taken the change for a mere update of the port, and would keep its links. */
  private void forgetLinks(Set<SwitchPort> ports) {
    sightings.forget(ports);
    if (!ports.isEmpty() && onos.links() instanceof LinkAdminService) {
      LinkAdminService admin = (LinkAdminService) onos.links();
      for (org.onosproject.net.Link link : ImmutableList.copyOf(admin.getLinks())) {
        if (Ids.ends(link.src(), link.dst())
            .filter(ends -> ports.contains(ends.from()) || ports.contains(ends.to()))
            .isPresent()) {
          admin.removeLink(link.src(), link.dst());
        }
      }
    }
  }

  /** ONOS has to forget them too, as it reports no host that it sees again in the same place. */
  void forgetHosts(Set<SwitchPort> ports) {
    placed.values().removeIf(host -> ports.contains(host.location()));
    hosts = hosts.stream().filter(at -> !ports.contains(at.location())).collect(toImmutableList());
    // ONOS offers both services with one object.
    if (onos.hosts() instanceof HostAdminService) {
      HostAdminService admin = (HostAdminService) onos.hosts();
      for (org.onosproject.net.Host host : ImmutableList.copyOf(admin.getHosts())) {
        if (!host.configured() && Ids.port(host.location()).filter(ports::contains).isPresent()) {
          admin.removeHost(host.id());
        }
      }
    }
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
}
