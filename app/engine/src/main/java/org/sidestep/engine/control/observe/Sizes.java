package org.sidestep.engine.control.observe;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.HostMtuFlows;
import org.sidestep.engine.probe.HostMtus;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.SwitchRules;

/** Learns how large the hosts' packets are, and which links are too small for them. */
final class Sizes {
  /** What two labels add to a packet. */
  private static final int LABELS = 2 * FabricLimits.LABEL_BYTES;

  private final LinkMtus links;
  private final HostMtus hosts;
  private Set<Dpid> recalled = Set.of();

  private int largestHostMtu = FabricLimits.ETHERNET_MTU;

  Sizes(LoopContext loop) {
    hosts = new HostMtus(loop.dataplane()::emit);
    // Whoever changes a link's MTU may well have changed those of hosts.
    links =
        new LinkMtus(
            loop,
            changed -> {
              if (changed) {
                hosts.hurry();
              }
              loop.refresh();
            });
  }

  /** The view with these limits, and with the sizes that are known in it. */
  View limit(View view, FabricLimits others, Map<Dpid, SwitchRules> installed) {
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
  void doubt() {
    links.doubt();
  }

  /** Starts the probes of links that are due. {@code labelled} says that there are LSPs. */
  void probeLinks(boolean labelled) {
    links.probe(largestHostMtu + LABELS, largestHostMtu + (labelled ? LABELS : 0));
  }

  /** Goes on probing hosts. Returns whether {@link #limit} would give something new. */
  boolean probeHosts(List<PacketIn> heard, Duration now) {
    return hosts.tick(heard, now);
  }
}
