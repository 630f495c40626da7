package org.sidestep.engine.control.observe;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.discovery.Boundary;
import org.sidestep.engine.discovery.Discovery;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Observation;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.discovery.Takeover;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.ForwardingProbes;
import org.sidestep.engine.probe.PacketIn;

/** Turns what the host and the probes report into a {@link View}, and reads the counters. */
public final class NetworkObserver {
  /** A link that carries this much of its capacity may drop discovery probes. */
  private static final double BUSY = 0.5;

  private final LoopContext loop;
  private final Installed installed;
  private final Poller counters;
  private final MatrixPoller matrix;
  private final Sizes sizes;
  private final ForwardingProbes forwardingProbes;
  private final DiscoveryGuard guard;
  private final Boundary boundary = new Boundary();
  private final Takeover takeover = new Takeover();

  private Discovery discovery = new Discovery();
  private View discovered = View.empty();
  private View view = View.empty();
  private Set<LldpAdjacency> busy = Set.of();
  private boolean countersAreNew;

  public NetworkObserver(LoopContext loop, Installed installed) {
    this.loop = loop;
    this.installed = installed;
    counters = new Poller(loop, this::countersRead);
    matrix = new MatrixPoller(loop, counters::counters);
    sizes = new Sizes(loop);
    forwardingProbes = new ForwardingProbes(loop.dataplane()::emit);
    guard = new DiscoveryGuard(loop);
  }

  public View view() {
    return view;
  }

  public Boundary boundary() {
    return boundary;
  }

  public Poller counters() {
    return counters;
  }

  public MatrixPoller matrix() {
    return matrix;
  }

  /** Whether a round of counters has ended since this was last asked. */
  public boolean takeNewCounters() {
    boolean fresh = countersAreNew;
    countersAreNew = false;
    return fresh;
  }

  /** Starts to take over what a new scope adds. */
  public void rescope() {
    takeover.begin();
  }

  /** Takes the links for unmeasured until their MTUs have been tried again. */
  public void doubtMtus() {
    sizes.doubt();
  }

  /** Starts the MTU probes that are due. {@code labelled} says that there are LSPs. */
  public void probeMtus(boolean labelled) {
    sizes.probeLinks(labelled);
  }

  /**
   * Hands what the switches have heard to each part that probes, and asks for this tick's round.
   *
   * @param reached whether the switches hold the wanted rules
   */
  public void tick(BooleanSupplier reached) {
    List<PacketIn> heard = loop.dataplane().takeProbes();
    boolean news = sizes.probeHosts(heard, loop.now());
    news |= forwardingProbes.tick(heard, view.fabric(), view.tags(), view.awaited(), loop.now());
    news |= guard.probe(discovery, heard, installed.rules().keySet());
    if (news) {
      loop.refresh();
    }
    guard.clearUp(discovery.loops(), view.fabric(), reached);
    matrix.poll(view, installed::rules);
    if (view.settled() && !discovery.isDue(loop.now())) {
      loop.proceed();
    } else {
      loop.refresh();
    }
  }

  /**
   * Finds the switches, links and hosts that count. They show in the view after {@link #restrict}.
   *
   * @return the ports that have new numbers, by their old ones
   */
  public Map<SwitchPort, SwitchPort> discover(Observation seen, Settings settings) {
    if (loop.dataplane().standby().isPresent()) {
      // The network changes under its master, so a takeover starts from its rules, as a restart
      // does.
      discovery = new Discovery();
    }
    busy = busyLinks();
    Scope scope = settings.scope();
    Observation observation =
        Observation.of(
            boundary.confine(seen, scope), Sets.union(seen.adjacencies(), busy), seen.hosts());
    discovery.leave(dpid -> !scope.takes(dpid), boundary::leaves);
    discovery.configure(settings.portHold(), settings.inventory(), settings.defaultCapacity());
    discovery.setPatience(settings.flapHold(), settings.switchGrace());
    discovery.setForwarding(
        Maps.filterKeys(
            installed.lastKnown(view.tags().keySet()), forwardingProbes.forwarding()::contains));
    Map<SwitchPort, SwitchPort> renumbered = discovery.renumber(observation.switches());
    discovered = discovery.update(observation, installed.rules(), loop.now());
    if (settings.sharedSwitches()) {
      discovered =
          takeover.review(
              discovered, seen, scope, installed.rules(), installed.allKnown(), loop.now());
    }
    return renumbered;
  }

  /** Makes the view: what was discovered, with its drains, its MTUs and what switches refuse. */
  public void restrict(
      Set<Drain> drains, ImmutableSetMultimap<Dpid, Feature> refused, Settings settings) {
    FabricLimits limits =
        FabricLimits.none().toBuilder()
            .usualHostMtu(settings.lsps().hostMtu())
            .floodLimit(settings.floodLimit())
            .sharedLinks(settings.sharedSwitches())
            .refused(refused)
            .edgePolicy(settings.otherApps().policy(installed.rules()))
            .build();
    View next = sizes.limit(discovered.draining(drains), limits, installed.rules());
    // Installed rules may keep off a link for its MTU, which must then be known first.
    next = view.adopting() && !next.measured() ? next.stillAdopting() : next;
    loop.events().addChanges(view, next, settings.scope());
    view = next;
  }

  private void countersRead() {
    countersAreNew = true;
    if (!busy.equals(busyLinks())) {
      loop.refresh();
    }
    loop.proceed();
  }

  /**
   * The directions of working links that are busy at both ends, which proves them as a probe does.
   */
  private Set<LldpAdjacency> busyLinks() {
    Fabric fabric = view.fabric();
    Set<LldpAdjacency> found = new HashSet<>();
    for (int arc = 0; arc < 2 * fabric.network().linkCount(); arc++) {
      double least = BUSY * fabric.network().capacity(arc);
      LldpAdjacency ends = LldpAdjacency.of(fabric.start(arc), fabric.start(Network.reverse(arc)));
      if (counters.load(ends.from()).filter(load -> load.carried() >= least).isPresent()
          && counters.load(ends.to()).filter(load -> load.received() >= least).isPresent()) {
        found.add(ends);
      }
    }
    return found;
  }
}
