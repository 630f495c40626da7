package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sidestep.engine.ftlbr.Admission;
import org.sidestep.engine.ftlbr.DelayBound;
import org.sidestep.engine.ftlbr.Placement;
import org.sidestep.engine.ftlbr.Request;
import org.sidestep.engine.ftlbr.Route;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/** Joins legs, which name ports, to the admission and the ledger of one fabric, which name arcs. */
final class Books {
  private final Fabric fabric;
  private final LspSettings settings;
  private final Claims claims;
  private final Admission admission;

  Books(Fabric fabric, LspSettings settings, Claims claims) {
    this.fabric = fabric;
    this.settings = settings;
    this.claims = claims;
    admission = new Admission(fabric.network(), fabric.avoidance(), settings.admission());
  }

  Fabric fabric() {
    return fabric;
  }

  Admission admission() {
    return admission;
  }

  /** Whether these books still hold in another fabric, which may have other hosts. */
  boolean areFor(Fabric other, LspSettings chosen) {
    return chosen.equals(settings)
        && other.hasWaysOf(fabric)
        && IntStream.range(0, 2 * other.network().linkCount())
            .allMatch(arc -> other.port(arc) == fabric.port(arc));
  }

  boolean hasEnds(Leg leg) {
    return fabric.node(leg.ingress().dpid()) != Network.NONE
        && fabric.node(leg.egress().dpid()) != Network.NONE;
  }

  /** All that a leg asks for. Both of its ends must be there. */
  Request request(LspSpec spec, Leg leg) {
    double packet = settings.frameBytes() * (double) Byte.SIZE;
    double burst = spec.burst().map(bytes -> bytes * (double) Byte.SIZE).orElse(packet);
    return Request.of(
        fabric.node(leg.ingress().dpid()),
        fabric.node(leg.egress().dpid()),
        spec.rate(),
        spec.delay().map(bound -> DelayBound.of(Durations.seconds(bound), burst, packet)),
        spec.protection());
  }

  /** What a leg with a path has been granted, which is no rate if it is degraded. */
  Request granted(LspSpec spec, Leg leg) {
    return leg.active().orElseThrow().isReserved()
        ? request(spec, leg)
        : request(spec, leg).justRate(0);
  }

  /** Books all of a leg's paths, or none if one is down or does not fit. */
  boolean book(LspSpec spec, Leg leg) {
    if (leg.active().isEmpty()) {
      return true;
    }
    if (leg.paths().stream().anyMatch(path -> path.route(fabric).isEmpty())
        || !admission.book(granted(spec, leg), placement(leg))) {
      return false;
    }
    for (int i = 0; i < leg.bypasses().size(); i++) {
      if (!admission.bookExtra(route(leg.bypasses().get(i).path()))) {
        release(spec, leg.toBuilder().bypasses(leg.bypasses().subList(0, i)).build());
        return false;
      }
    }
    return true;
  }

  void release(LspSpec spec, Leg leg) {
    if (leg.active().isPresent()) {
      admission.release(granted(spec, leg), placement(leg));
      leg.bypasses().forEach(bypass -> admission.releaseExtra(route(bypass.path())));
    }
  }

  Placement placement(Leg leg) {
    return Placement.of(route(leg.active().orElseThrow()), leg.backup().map(this::route));
  }

  Route route(LspPath path) {
    return path.route(fabric).orElseThrow();
  }

  /**
   * A leg on a placement, without bypasses. A path that it has already keeps its label, and a
   * backup may become active with its own. The active path never becomes the backup with its own:
   * while the rules change, each would turn packets back onto the other.
   */
  Leg on(Leg leg, Placement placement) {
    LspPath active =
        path(placement.primary(), Stream.concat(leg.active().stream(), leg.backup().stream()));
    return leg.toBuilder()
        .active(Optional.of(active))
        .backup(placement.backup().map(route -> path(route, leg.backup().stream())))
        .bypasses(List.of())
        .cover(admission.risks().cover(placement))
        .shortfall(Optional.empty())
        .home(leg.home().equals(active.spans()) ? List.of() : leg.home())
        .build();
  }

  /** A route as a path, with the label of an earlier one that is the same or else a new one. */
  LspPath path(Route route, Stream<LspPath> earlier) {
    List<Span> spans =
        IntStream.of(route.arcs()).mapToObj(arc -> Span.of(fabric, arc)).collect(toImmutableList());
    boolean reserved = route.rate(0) > 0;
    int label =
        earlier
            .filter(path -> path.isReserved() == reserved && path.spans().equals(spans))
            .findFirst()
            .map(LspPath::label)
            .orElseGet(() -> claims.nextLabel(reserved));
    return LspPath.of(
        label,
        spans,
        IntStream.range(0, route.hops()).mapToObj(route::rate).collect(toImmutableList()));
  }

  /** The switches along spans that are up, as {@code a > b > c}. */
  String describe(List<Span> spans) {
    return Stream.concat(Stream.of(spans.get(0).from()), spans.stream().map(Span::to))
        .map(port -> fabric.network().nodes().get(fabric.node(port.dpid())).id())
        .collect(Collectors.joining(" > "));
  }
}
