package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Link;
import org.sidestep.engine.discovery.Sighting;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/**
 * The directions in which ONOS's signed probes get through.
 *
 * <p>ONOS ages links by the wall clock, so on waking from a long pause it drops them all and finds
 * them again with its next probes. A link whose ports are both still up is therefore kept for one
 * more round of probes, counted from when ONOS is probing both its switches.
 */
final class Sightings {
  /** How ONOS marks a link that it took from a plain LLDP frame, which any host can send. */
  private static final String UNSIGNED = "LINKDISCOVERY";

  private final Map<Sighting, Duration> lastSeen = new HashMap<>();

  Set<Sighting> update(
      Iterable<Link> links,
      Set<SwitchPort> upPorts,
      Set<Dpid> unprobed,
      Duration now,
      Duration linger) {
    lastSeen.replaceAll(
        (sighting, time) ->
            unprobed.contains(sighting.from().dpid()) || unprobed.contains(sighting.to().dpid())
                ? now
                : time);
    for (Link link : links) {
      if (link.type() == Link.Type.DIRECT
          && link.state() == Link.State.ACTIVE
          && !isUnsigned(link)) {
        Ids.ends(link.src(), link.dst()).ifPresent(sighting -> lastSeen.put(sighting, now));
      }
    }
    lastSeen
        .entrySet()
        .removeIf(
            seen ->
                !upPorts.contains(seen.getKey().from())
                    || !upPorts.contains(seen.getKey().to())
                    || now.compareTo(seen.getValue().plus(linger)) > 0);
    return lastSeen.keySet();
  }

  void forget(Set<SwitchPort> ports) {
    lastSeen.keySet().removeIf(seen -> ports.contains(seen.from()) || ports.contains(seen.to()));
  }

  static boolean isUnsigned(Link link) {
    return UNSIGNED.equals(link.annotations().value(AnnotationKeys.PROTOCOL));
  }
}
