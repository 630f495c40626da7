package org.sidestep.engine.discovery;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Encoding;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.rules.SwitchRules;

/** Turns a series of observations into views. It belongs to one thread. */
public final class Discovery {
  private final Members members = new Members();
  private final Silences silences = new Silences();
  private final Ports ports = new Ports(silences);
  private final Cables cables = new Cables();
  private final Hosts hosts = new Hosts();
  private final PortIdentities identities = new PortIdentities();
  private final Loops loops = new Loops();
  private final LoopedHosts loopedHosts = new LoopedHosts();

  private final Flaps flaps = new Flaps();
  private Fabric fabric = View.empty().fabric();
  private Map<Dpid, SwitchRules> forwarding = Map.of();
  private Duration portHold = Duration.ZERO;
  private Duration flapHold = Duration.ZERO;
  private Duration switchGrace = Duration.ZERO;
  private Inventory inventory = Inventory.empty();
  private Optional<Bandwidth> defaultCapacity = Optional.empty();

  /** Sets how long new ports are held, and how what is found is described. */
  public void configure(Duration hold, Inventory declared, Optional<Bandwidth> capacity) {
    portHold = hold;
    inventory = declared;
    defaultCapacity = capacity;
  }

  /**
   * Sets how long a link that flaps must stay up to be trusted, and how long a lone switch is
   * awaited.
   */
  public void setPatience(Duration hold, Duration grace) {
    flapHold = hold;
    switchGrace = grace;
  }

  /** Names the disconnected switches that still forward, with the rules that they had. */
  public void setForwarding(Map<Dpid, SwitchRules> switches) {
    forwarding = Map.copyOf(switches);
  }

  /**
   * Voids what is known of the numbers that now mean other ports, ahead of an {@link #update}.
   *
   * @return the new number of each port that has one, by its old number
   */
  public Map<SwitchPort, SwitchPort> renumber(List<ObservedSwitch> switches) {
    Set<Dpid> remembered = new HashSet<>(members.tags().keySet());
    switches.forEach(observed -> remembered.add(observed.dpid()));
    cables
        .faults()
        .keySet()
        .forEach(cable -> remembered.addAll(List.of(cable.from().dpid(), cable.to().dpid())));
    identities.retain(remembered);
    PortIdentities.Renumbering change = identities.update(switches);
    ports.forget(change.replaced());
    hosts.renumber(change);
    return change.moves();
  }

  /** Forgets the switches that are now left out, and the links that end at such ports. */
  public void leave(Predicate<Dpid> leftSwitch, Predicate<SwitchPort> leftPort) {
    members.tags().keySet().stream().filter(leftSwitch).forEach(members::drop);
    cables
        .faults()
        .keySet()
        .removeIf(ends -> leftPort.test(ends.from()) || leftPort.test(ends.to()));
  }

  public Loops loops() {
    return loops;
  }

  public Silences silences() {
    return silences;
  }

  /** Whether the last view has run out of date, though it was settled and nothing was observed. */
  public boolean isDue(Duration now) {
    return flaps.isDue(now);
  }

  /**
   * Takes in an observation.
   *
   * @param installed the rules of the switches that can take part in discovery. The others count as
   *     not connected yet
   * @param now the time that the controller has been running, without any in which it was frozen
   */
  public View update(Observation observation, Map<Dpid, SwitchRules> installed, Duration now) {
    List<String> problems = new ArrayList<>();
    Set<Dpid> connected = new HashSet<>();
    members.begin(now, portHold, switchGrace);
    for (ObservedSwitch observed : observation.switches()) {
      Dpid dpid = observed.dpid();
      SwitchRules rules = installed.get(dpid);
      if (rules == null) {
        continue;
      }
      if (!members.contains(dpid)) {
        hosts.recall(Flows.hosts(dpid, rules));
        ports.adopt(Ports.admitted(dpid, rules));
        ports.expect(Flows.linkPorts(dpid, rules), now);
      }
      if (members.meet(observed, rules)) {
        connected.add(dpid);
      } else {
        problems.add(
            dpid.uri() + " is left out: a fabric holds " + Encoding.MAX_SWITCHES + " switches");
      }
    }
    // A switch that is being handed back has rules, but is not observed.
    Maps.filterKeys(installed, dpid -> !connected.contains(dpid))
        .values()
        .forEach(rules -> Flows.ownTag(rules).ifPresent(members::stopAwaiting));
    members.end(
        connected,
        forwarding.keySet(),
        silences.isBehind()
            || observation.switches().stream()
                .anyMatch(observed -> !installed.containsKey(observed.dpid())));
    ports.pair(loops.paired());
    judge(observation, now);
    Set<Dpid> cutOff =
        members.awaited().isEmpty() ? Set.of() : cables.cutOff(members.awaited(), connected);
    if (!cutOff.isEmpty()) {
      cutOff.forEach(members::drop);
      judge(observation, now);
    }
    if (loops.update(ports, installed, hosts.locations())) {
      ports.shut(loops.shut());
      hosts.forget(loops.distrusted());
      judge(observation, now);
    }
    silences.watch(cables.suspects(), ports, connected);
    silences.problem().ifPresent(problems::add);
    members
        .unreachable()
        .forEach(
            dpid ->
                problems.add(
                    "switch "
                        + dpid.uri()
                        + " is unreachable: it has no control connection, and forwards by the rules that it had"));
    problems.addAll(ports.problems());
    problems.addAll(loops.problems(ports));
    return view(flaps.update(cables.faults(), now, flapHold), problems);
  }

  private void judge(Observation observation, Duration now) {
    hosts.update(loopedHosts.correct(observation.hosts(), loops.distrusted(), ports, now), members);
    Set<SwitchPort> withHosts = Sets.union(hosts.locations(), loops.hadHosts());
    ports.update(members, observation.adjacencies(), withHosts, now, portHold);
    ports.holdAgain(cables.update(members, ports, silences), now);
  }

  private View view(Set<LldpAdjacency> flapping, List<String> problems) {
    Catalogue catalogue = new Catalogue(inventory, defaultCapacity, members.switches());
    Network.Builder network = Network.builder();
    members.switches().forEach(member -> network.add(catalogue.node(member.dpid())));
    List<Cable> known = catalogue.cables(cables.faults());
    List<Integer> arcPorts = new ArrayList<>();
    Set<Dpid> away = members.awaited();
    Set<SwitchPort> edges = ports.edgePorts();
    Set<SwitchPort> idle = new HashSet<>(Sets.difference(ports.upPorts(), edges));
    for (Cable cable : known) {
      if (cable.fault().isEmpty()) {
        network.add(cable.link());
        for (SwitchPort end : List.of(cable.ends().from(), cable.ends().to())) {
          arcPorts.add(end.port());
          idle.remove(end);
        }
      } else {
        // A switch that is away cannot say that its port went down with the far one.
        for (LldpAdjacency ends : List.of(cable.ends(), cable.ends().reversed())) {
          if (away.contains(ends.from().dpid())
              && members.contains(ends.to().dpid())
              && !ports.isUp(ends.to())) {
            idle.remove(ends.from());
          }
        }
      }
    }
    Network found = oldIfEqual(fabric.network(), network.build());
    fabric = oldIfEqual(fabric, new Fabric(found, arcPorts, edges, hosts.at(ports)));
    return View.builder()
        .fabric(fabric)
        .tags(members.tags())
        .cables(known)
        .flapping(flapping)
        .awaited(away)
        .unreachable(Maps.filterKeys(forwarding, members.unreachable()::contains))
        .idlePorts(idle)
        .settled(
            members.settled() && ports.settled() && silences.settled() && loops.doubted().isEmpty())
        .adopting(members.adopting() || ports.adopting())
        .problems(problems)
        .build()
        .draining(Set.of());
  }

  /** The loop compares views on every tick, which costs nothing while they share their parts. */
  private static <T> T oldIfEqual(T old, T made) {
    return made.equals(old) ? old : made;
  }
}
