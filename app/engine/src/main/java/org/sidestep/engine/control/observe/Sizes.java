package org.sidestep.engine.control.observe;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.control.Calls;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.HostMtuFlows;
import org.sidestep.engine.probe.HostMtus;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.SwitchRules;

/** Learns how large the hosts' packets are, and which links are too small for them. */
public final class Sizes {
  /** What two labels add to a packet. */
  private static final int LABELS = 2 * FabricLimits.LABEL_BYTES;

  private final LinkMtus links;
  private final HostMtus hosts;
  private Set<Dpid> recalled = Set.of();

  private int largestHostMtu = FabricLimits.ETHERNET_MTU;

  /** {@code onChange} runs when {@link #limit} would give something new. */
  public Sizes(Dataplane dataplane, Calls calls, Runnable onChange) {
    hosts = new HostMtus(dataplane::emit);
    // Whoever changes a link's MTU may well have changed those of hosts.
    links =
        new LinkMtus(
            dataplane,
            calls,
            changed -> {
              if (changed) {
                hosts.hurry();
              }
              onChange.run();
            });
  }

  /** The view with these limits, and with the sizes that are known in it. */
  public View limit(View view, FabricLimits others, Map<Dpid, SwitchRules> installed) {
    for (Dpid dpid : Sets.difference(installed.keySet(), recalled)) {
      hosts.recall(HostMtuFlows.read(dpid, installed.getOrDefault(dpid, SwitchRules.none())));
    }
    recalled = Set.copyOf(installed.keySet());
    hosts.follow(
        view.fabric().hosts(),
        Sets.union(view.fabric().edgePorts(), view.idlePorts()),
        others.usualHostMtu());
    ImmutableMap<SwitchPort, Integer> hostMtus = hosts.mtus();
    largestHostMtu = hostMtus.values().stream().reduce(others.usualHostMtu(), Math::max);

    links.follow(view.cables());

    return view.limitedTo(
        others.toBuilder()
            .linkMtus(links.below(largestHostMtu + LABELS))
            .hostMtus(hostMtus)
            .build(),
        links.haveTried(largestHostMtu + LABELS));
  }

  /** Takes the links for unmeasured until they have been tried again. */
  public void doubt() {
    links.doubt();
  }

  /** Starts the probes of links that are due. {@code labelled} says that there are LSPs. */
  public void probeLinks(boolean labelled, Duration now) {
    links.probe(largestHostMtu + LABELS, largestHostMtu + (labelled ? LABELS : 0), now);
  }

  /** Goes on probing hosts. Returns whether {@link #limit} would give something new. */
  public boolean probeHosts(List<PacketIn> heard, Duration now) {
    return hosts.tick(heard, now);
  }
}
