package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Multimap;
import java.util.Map;
import java.util.Set;

/**
 * What the links and switches of a fabric cannot do, and what its hosts ask of them. An MTU is in
 * bytes of Ethernet payload. As in Linux, one VLAN tag does not count towards it, and labels do.
 */
@AutoValue
public abstract class FabricLimits {
  /** The MTU of a link that has carried every size that was tried. */
  public static final int UNLIMITED = Integer.MAX_VALUE;

  public static final int ETHERNET_MTU = 1500;

  /** What one MPLS label adds to a packet. */
  public static final int LABEL_BYTES = 4;

  private static final FabricLimits NONE =
      new AutoValue_FabricLimits.Builder()
          .linkMtus(Map.of())
          .hostMtus(Map.of())
          .usualHostMtu(ETHERNET_MTU)
          .refused(ImmutableSetMultimap.of())
          .unreachable(Set.of())
          .floodLimit(0)
          .sharedLinks(false)
          .edgePolicy(EdgePolicy.none())
          .build();

  /**
   * By the port that it leaves by, the MTU of each direction of a link that is too small for the
   * hosts' largest packet with two labels.
   */
  public abstract ImmutableMap<SwitchPort, Integer> linkMtus();

  /** The edge ports whose hosts have been found to take more than the usual size. */
  public abstract ImmutableMap<SwitchPort, Integer> hostMtus();

  /** The largest packet of all other hosts. */
  public abstract int usualHostMtu();

  public abstract ImmutableSetMultimap<Dpid, Feature> refused();

  /**
   * The switches whose rules cannot be changed. What they carry stays, but no new path seeks them.
   */
  public abstract ImmutableSet<Dpid> unreachable();

  /** How many packets a second one edge port may flood; 0 for any number. */
  public abstract int floodLimit();

  /** Whether the links also carry the untagged traffic of other applications. */
  public abstract boolean sharedLinks();

  /** What other applications want denied, or sent to the controller. */
  public abstract EdgePolicy edgePolicy();

  /** Ordinary hosts, on links and switches that take everything. */
  public static FabricLimits none() {
    return NONE;
  }

  public abstract Builder toBuilder();

  /** The MTU of the direction of a link that leaves by a port. */
  public final int linkMtu(SwitchPort from) {
    return linkMtus().getOrDefault(from, UNLIMITED);
  }

  /** What the link between two ports carries in both directions. */
  public final int linkMtu(SwitchPort one, SwitchPort other) {
    return Math.min(linkMtu(one), linkMtu(other));
  }

  /** The largest packet that the hosts at an edge port send. */
  public final int hostMtu(SwitchPort edge) {
    return hostMtus().getOrDefault(edge, usualHostMtu());
  }

  /** The largest packet that the hosts of a switch send. */
  public final int hostMtu(Dpid dpid) {
    return hostMtus().entrySet().stream()
        .filter(port -> port.getKey().dpid().equals(dpid))
        .mapToInt(Map.Entry::getValue)
        .max()
        .orElse(usualHostMtu());
  }

  /** The largest packet that a host sends and one at another switch takes. */
  public final int fabricMtu() {
    return hostMtus().keySet().stream()
        .map(SwitchPort::dpid)
        .distinct()
        .map(this::hostMtu)
        .sorted((first, second) -> Integer.compare(second, first))
        .skip(1)
        .findFirst()
        .orElse(usualHostMtu());
  }

  public final boolean takes(Dpid dpid, Feature feature) {
    return !refused().containsEntry(dpid, feature);
  }

  /** Builds {@link FabricLimits}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder linkMtus(Map<SwitchPort, Integer> mtus);

    public abstract Builder hostMtus(Map<SwitchPort, Integer> mtus);

    public abstract Builder usualHostMtu(int bytes);

    public abstract Builder refused(Multimap<Dpid, Feature> features);

    public abstract Builder unreachable(Set<Dpid> switches);

    public abstract Builder floodLimit(int packetsPerSecond);

    public abstract Builder sharedLinks(boolean shared);

    public abstract Builder edgePolicy(EdgePolicy policy);

    public abstract FabricLimits build();
  }
}
