package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.sidestep.engine.model.FabricLimits.LABEL_BYTES;

import com.google.common.collect.ImmutableSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sidestep.engine.lsp.LspHealth.State;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/**
 * What one unidirectional LSP needs of links and switches, held against a fabric's limits. A link
 * must carry its largest packet with its labels in both directions, as packets may turn back. The
 * tag that they then have does not count towards an MTU.
 */
public final class PathRequirements {

  private static final String ON_FABRIC = "its packets take the fabric, as ";

  private final LspSpec spec;
  private final UnidirectionalLsp direction;
  private final Fabric fabric;
  private final FabricLimits limits;
  private final int packet;

  public PathRequirements(LspSpec spec, UnidirectionalLsp direction, Fabric fabric) {
    this.spec = spec;
    this.direction = direction;
    this.fabric = fabric;
    limits = fabric.limits();
    packet =
        spec.mtu()
            .orElseGet(() -> Math.min(hostMtu(direction.ingress()), hostMtu(direction.egress())));
  }

  /** The declared size of its largest IP packet, or else what the hosts at both ends take. */
  public int packet() {
    return packet;
  }

  /** Whether a primary or a backup can carry every packet. */
  public boolean allows(LspPath path) {
    return hasMpls(path) && tightest(path.spans(), 1).isEmpty();
  }

  /** The same for a partial path, where packets have a second label. */
  boolean allowsBypass(LspPath path) {
    return hasMpls(path) && tightest(path.spans(), 2).isEmpty();
  }

  boolean hasMpls(LspPath path) {
    return lacking(path.spans(), Feature.MPLS).isEmpty();
  }

  /** The links that no primary or backup can take, if its packets have so many bytes. */
  static ImmutableSet<Integer> unfitLinks(Fabric fabric, int packet) {
    FabricLimits limits = fabric.limits();
    return IntStream.range(0, 2 * fabric.network().linkCount())
        .filter(
            arc ->
                limits.linkMtu(fabric.start(arc)) < packet + LABEL_BYTES
                    || !limits.takes(fabric.start(arc).dpid(), Feature.MPLS))
        .mapToObj(Network::linkOf)
        .collect(toImmutableSet());
  }

  /** Why a unidirectional LSP with a path must have no rules, if it must. */
  Optional<LspHealth> withdrawal() {
    LspPath active = direction.active().orElseThrow();
    // Both directions have their guarantee, or neither.
    Optional<Dpid> meterless =
        Stream.of(direction.ingress(), direction.egress())
            .limit(spec.rate() == 0 ? 0 : spec.twoWay() ? 2 : 1)
            .map(End::dpid)
            .filter(dpid -> !limits.takes(dpid, Feature.METERS))
            .findFirst();
    if (meterless.isPresent()) {
      return Optional.of(
          LspHealth.of(
              State.DOWN,
              ON_FABRIC
                  + name(meterless.get())
                  + " refuses meters, which a reservation needs; ask for best effort instead"));
    }
    return obstacle(active.spans())
        .map(why -> LspHealth.of(hasMpls(active) ? State.DEGRADED : State.DOWN, ON_FABRIC + why));
  }

  /** That of a unidirectional LSP which waits for the links to be measured. */
  static LspHealth unmeasured() {
    return LspHealth.of(State.DEGRADED, ON_FABRIC + "the links' MTUs are still being measured");
  }

  /** Why {@link #allows} refuses a path, with the remedy if there is one. */
  Optional<String> obstacle(List<Span> path) {
    return lacking(path, Feature.MPLS).stream()
        .findFirst()
        .map(dpid -> name(dpid) + " refuses MPLS")
        .or(() -> tightest(path, 1).map(this::tooSmall));
  }

  /** One line for each link of the unidirectional LSP's paths that has no room for two labels. */
  List<String> mtuWarnings() {
    int wanted = packet + 2 * LABEL_BYTES;
    return direction.paths().stream()
        .flatMap(path -> path.spans().stream())
        .filter(span -> mtu(span) < wanted)
        .map(
            span ->
                name(span)
                    + " has an MTU below the "
                    + wanted
                    + " that LSPs need for packets of "
                    + packet
                    + " bytes; raise it, or "
                    + (mtu(span) < packet + LABEL_BYTES
                        ? "it cannot carry their full-size packets"
                        : "no partial path can take it"))
        .collect(toImmutableList());
  }

  /** Those lines, and one for each switch that cannot put its reserved packets first. */
  List<String> warnings() {
    List<String> lines = new ArrayList<>(mtuWarnings());
    for (LspPath path : direction.paths()) {
      for (Dpid dpid : lacking(path.spans(), Feature.QUEUES)) {
        if (path.isReserved() && !dpid.equals(direction.egress().dpid())) {
          lines.add(
              name(dpid)
                  + " refuses queues, so the bandwidth of LSPs through it is not guaranteed against fabric traffic");
        }
      }
    }
    return lines;
  }

  private String tooSmall(Span span) {
    int wanted = packet + 2 * LABEL_BYTES;
    return name(span)
        + " has an MTU of "
        + mtu(span)
        + ", too small for packets of "
        + packet
        + " bytes with a label; raise it to "
        + wanted
        + ", or declare smaller packets with --mtu "
        + (mtu(span) - 2 * LABEL_BYTES);
  }

  /** The smallest link of a path, if it is too small for a packet with so many labels. */
  private Optional<Span> tightest(List<Span> path, int labels) {
    return limits.linkMtus().isEmpty()
        ? Optional.empty()
        : path.stream()
            .filter(span -> mtu(span) < packet + labels * LABEL_BYTES)
            .min(Comparator.comparingInt(this::mtu));
  }

  private List<Dpid> lacking(List<Span> path, Feature feature) {
    return limits.refused().isEmpty()
        ? List.of()
        : Stream.concat(Stream.of(path.get(0).from()), path.stream().map(Span::to))
            .map(SwitchPort::dpid)
            .filter(dpid -> !limits.takes(dpid, feature))
            .collect(toImmutableList());
  }

  private int mtu(Span span) {
    return limits.linkMtu(span.from(), span.to());
  }

  private int hostMtu(End end) {
    return end.port()
        .map(port -> limits.hostMtu(SwitchPort.of(end.dpid(), port)))
        .orElseGet(() -> limits.hostMtu(end.dpid()));
  }

  private String name(Dpid dpid) {
    return "switch " + End.of(dpid, Optional.empty()).name(fabric);
  }

  private String name(Span span) {
    int arc = span.arc(fabric);
    return "link "
        + (arc == Network.NONE
            ? span.from() + "-" + span.to()
            : fabric.network().links().get(Network.linkOf(arc)).id());
  }
}
