package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Link;
import org.onosproject.net.link.LinkAdminService;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.discovery.PortIdentities;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.openflow.Sender;

/**
 * Turns what ONOS and the nodes have discovered into observations. While nothing changes it gives
 * the same one. It belongs to one thread.
 */
final class Observer {
  /** How ONOS marks a link that it took from a plain LLDP frame, which any host can send. */
  private static final String UNSIGNED = "LINKDISCOVERY";

  private final Services onos;
  private final Roster roster;
  private final OnosHosts hosts;
  private final PortAges ages;
  private final PortIdentities identities = new PortIdentities();
  private List<ObservedSwitch> switches = List.of();
  private Set<LldpAdjacency> adjacencies = Set.of();
  private List<String> ignoredLinks = List.of();
  private List<String> problems = List.of();
  private Observation observation = Observation.of(List.of(), List.of(), List.of());
  private boolean outdated;

  Observer(Services onos, Roster roster) {
    this.onos = onos;
    this.roster = roster;
    hosts = new OnosHosts(onos.hosts());
    ages = new PortAges(onos.devices(), System::currentTimeMillis);
  }

  /** {@code now} stands still while the process is frozen. */
  Observation observe(Map<NodeId, MasteredSwitches> surveys, Duration now, Duration portHold) {
    problems =
        Stream.concat(
                surveys.values().stream().flatMap(survey -> survey.problems().stream()),
                ignoredLinks.stream())
            .distinct()
            .sorted()
            .collect(toImmutableList());
    List<ObservedSwitch> present = roster.update(surveys, now);
    outdated |= hosts.setWithholding(onos.withholdsNdp().getAsBoolean());
    if (outdated || !present.equals(switches) || ages.isDue(now, portHold)) {
      identities.retain(present.stream().map(ObservedSwitch::dpid).collect(Collectors.toSet()));
      Set<SwitchPort> replaced = identities.update(present).replaced();
      forgetLinks(replaced);
      ages.forget(replaced);
      Set<SwitchPort> linkPorts =
          adjacencies.stream().map(LldpAdjacency::to).collect(Collectors.toSet());
      Set<SwitchPort> inUse = Sets.union(hosts.ports(), linkPorts);
      observation =
          Observation.of(
              ages.mark(present, inUse, now, portHold),
              adjacencies,
              hosts.update(upPorts(present), linkPorts));
      switches = present;
      outdated = false;
    }
    return observation;
  }

  /** What the last observation had to leave out. */
  List<String> problems() {
    return problems;
  }

  /** Takes the directions in which ONOS's signed probes get through. */
  void readLinks() {
    Set<LldpAdjacency> signed = new HashSet<>();
    List<String> ignored = new ArrayList<>();
    for (Link link : onos.links().getLinks()) {
      if (UNSIGNED.equals(link.annotations().value(AnnotationKeys.PROTOCOL))) {
        ignored.add(
            "the link into " + link.dst() + " is ignored: it was announced by unsigned LLDP");
      } else if (link.type() == Link.Type.DIRECT && link.state() == Link.State.ACTIVE) {
        Ids.ends(link.src(), link.dst()).ifPresent(signed::add);
      }
    }
    outdated |= !signed.equals(adjacencies);
    adjacencies = signed;
    ignoredLinks = ignored;
  }

  void readHosts() {
    hosts.read();
    outdated = true;
  }

  /** Takes what a frame that was withheld from ONOS tells of its sender. */
  void hear(Sender from, SwitchPort at) {
    if (adjacencies.stream().noneMatch(ends -> ends.to().equals(at))) {
      outdated |= hosts.hear(from, at);
    }
  }

  void forgetHosts(Set<SwitchPort> ports) {
    hosts.forget(ports);
    outdated = true;
  }

  /**
   * Removes the links at numbers that now mean other ports. ONOS may have taken the change for a
   * mere update of the port, and would keep them.
   */
  private void forgetLinks(Set<SwitchPort> ports) {
    if (ports.isEmpty()) {
      return;
    }
    adjacencies = Set.copyOf(Sets.filter(adjacencies, ends -> !touches(ends, ports)));
    if (onos.links() instanceof LinkAdminService) {
      LinkAdminService admin = (LinkAdminService) onos.links();
      for (Link link : ImmutableList.copyOf(admin.getLinks())) {
        if (Ids.ends(link.src(), link.dst()).filter(ends -> touches(ends, ports)).isPresent()) {
          admin.removeLink(link.src(), link.dst());
        }
      }
    }
  }

  private static boolean touches(LldpAdjacency ends, Set<SwitchPort> ports) {
    return ports.contains(ends.from()) || ports.contains(ends.to());
  }

  private static Set<SwitchPort> upPorts(List<ObservedSwitch> switches) {
    Set<SwitchPort> up = new HashSet<>();
    for (ObservedSwitch observed : switches) {
      observed.ports().stream()
          .filter(ObservedPort::up)
          .forEach(port -> up.add(SwitchPort.of(observed.dpid(), port.number())));
    }
    return up;
  }
}
