package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.sidestep.engine.model.FabricLimits.LABEL_BYTES;

import com.google.common.collect.ImmutableSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sidestep.engine.ftlbr.Admission;
import org.sidestep.engine.ftlbr.DelayBound;
import org.sidestep.engine.ftlbr.Placement;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.ftlbr.Request;
import org.sidestep.engine.ftlbr.Route;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/**
 * Joins unidirectional LSPs, which name ports, to the admission and the ledger of one fabric, which
 * name arcs.
 */
final class Reservations {
  private static final int ETHERNET_BYTES = 14;

  private final Fabric fabric;
  private final LspSettings settings;
  private final Claims claims;
  private final Admission admission;
  private final Map<Integer, ImmutableSet<Integer>> unfitByPacket = new HashMap<>();

  Reservations(Fabric fabric, LspSettings settings, Claims claims) {
    this.fabric = fabric;
    this.settings = settings;
    this.claims = claims;
    admission = new Admission(fabric.network(), fabric.admissionAvoidance(), settings.admission());
  }

  Fabric fabric() {
    return fabric;
  }

  Admission admission() {
    return admission;
  }

  /** Whether these reservations still hold in another fabric, which may have other hosts. */
  boolean areFor(Fabric other, LspSettings chosen) {
    return chosen.equals(settings)
        && other.hasTopologyOf(fabric)
        && other.limits().equals(fabric.limits())
        && IntStream.range(0, 2 * other.network().linkCount())
            .allMatch(arc -> other.port(arc) == fabric.port(arc));
  }

  boolean hasEnds(UnidirectionalLsp direction) {
    return fabric.node(direction.ingress().dpid()) != Network.NONE
        && fabric.node(direction.egress().dpid()) != Network.NONE;
  }

  PathRequirements needs(LspSpec spec, UnidirectionalLsp direction) {
    return new PathRequirements(spec, direction, fabric);
  }

  /**
   * All that a unidirectional LSP asks for, on links that can carry it. Both of its ends must be
   * there.
   */
  Request request(LspSpec spec, UnidirectionalLsp direction) {
    int largest = needs(spec, direction).packet();
    int frame = Math.max(largest, settings.hostMtu()) + 2 * LABEL_BYTES + ETHERNET_BYTES;
    double packet = frame * (double) Byte.SIZE;
    double burst = spec.burst().map(bytes -> bytes * (double) Byte.SIZE).orElse(packet);
    return Request.of(
            fabric.node(direction.ingress().dpid()),
            fabric.node(direction.egress().dpid()),
            spec.rate(),
            spec.delay().map(bound -> DelayBound.of(Durations.seconds(bound), burst, packet)),
            spec.protection())
        .excluding(unfitLinks(largest));
  }

  /**
   * What a unidirectional LSP must have to be admitted. Links and switches that cannot carry it are
   * no reason to refuse it, so it asks for no protection that they alone deny, and takes them if it
   * has no other path.
   */
  Request admissible(LspSpec spec, UnidirectionalLsp direction) {
    Request fitting = request(spec, direction);
    if (fitting.excluded().isEmpty() || admission.place(fitting.justRate(0)).isPresent()) {
      return fitting;
    }
    Request any = fitting.excluding(ImmutableSet.of());
    Request weaker = fitting.accepting(ProtectionLevel.NONE);
    return admission.place(any.justRate(0)).isPresent()
            && admission.place(weaker.justRate(0)).isPresent()
        ? weaker
        : any;
  }

  /** The links that cannot carry packets of so many bytes with a label. */
  ImmutableSet<Integer> unfitLinks(int packet) {
    return unfitByPacket.computeIfAbsent(
        packet, bytes -> PathRequirements.unfitLinks(fabric, bytes));
  }

  /**
   * A unidirectional LSP with the protection level that its backup gives. One that is too small for
   * what the active path carries gives none, but stays for the smaller packets. One that cannot be
   * installed goes.
   */
  UnidirectionalLsp withProtectionLevel(LspSpec spec, UnidirectionalLsp direction) {
    PathRequirements needs = needs(spec, direction);
    if (direction.backup().isPresent()
        && !needs.allows(direction.backup().get())
        && needs.allows(direction.active().orElseThrow())) {
      return direction.toBuilder()
          .backup(direction.backup().filter(needs::hasMpls))
          .protectionLevel(ProtectionLevel.NONE)
          .build();
    }
    return direction.toBuilder()
        .protectionLevel(admission.risks().protectionLevel(placement(direction)))
        .build();
  }

  /** What a unidirectional LSP with a path has been granted, which is no rate if it is degraded. */
  Request granted(LspSpec spec, UnidirectionalLsp direction) {
    return direction.active().orElseThrow().isReserved()
        ? request(spec, direction)
        : request(spec, direction).justRate(0);
  }

  /** Reserves all of a unidirectional LSP's paths, or none if one is down or does not fit. */
  boolean reserve(LspSpec spec, UnidirectionalLsp direction) {
    if (direction.active().isEmpty()) {
      return true;
    }
    if (direction.paths().stream().anyMatch(path -> path.route(fabric).isEmpty())
        || !admission.reserve(granted(spec, direction), placement(direction))) {
      return false;
    }
    for (int i = 0; i < direction.bypasses().size(); i++) {
      if (!admission.reserveExtra(route(direction.bypasses().get(i).path()))) {
        release(spec, direction.toBuilder().bypasses(direction.bypasses().subList(0, i)).build());
        return false;
      }
    }
    return true;
  }

  void release(LspSpec spec, UnidirectionalLsp direction) {
    if (direction.active().isPresent()) {
      admission.release(granted(spec, direction), placement(direction));
      direction.bypasses().forEach(bypass -> admission.releaseExtra(route(bypass.path())));
    }
  }

  Placement placement(UnidirectionalLsp direction) {
    return Placement.of(
        route(direction.active().orElseThrow()), direction.backup().map(this::route));
  }

  Route route(LspPath path) {
    return path.route(fabric).orElseThrow();
  }

  /**
   * A unidirectional LSP on a placement, without bypasses. A path that it has already keeps its
   * label, and a backup may become active with its own. The active path never becomes the backup
   * with its own: while the rules change, each would turn packets back onto the other.
   */
  UnidirectionalLsp on(LspSpec spec, UnidirectionalLsp direction, Placement placement) {
    LspPath active =
        path(
            placement.primary(),
            Stream.concat(direction.active().stream(), direction.backup().stream()));
    return withProtectionLevel(
        spec,
        direction.toBuilder()
            .active(Optional.of(active))
            .backup(placement.backup().map(route -> path(route, direction.backup().stream())))
            .bypasses(List.of())
            .shortfall(Optional.empty())
            .revertivePath(
                direction.revertivePath().equals(active.spans())
                    ? List.of()
                    : direction.revertivePath())
            .build());
  }

  /** A route as a path, with the label of an earlier one that is the same or else a new one. */
  LspPath path(Route route, Stream<LspPath> earlier) {
    List<Span> spans = spans(route);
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

  List<Span> spans(Route route) {
    return IntStream.of(route.arcs())
        .mapToObj(arc -> Span.of(fabric, arc))
        .collect(toImmutableList());
  }

  /** The switches along spans that are up, as {@code a > b > c}. */
  String describe(List<Span> spans) {
    return Stream.concat(Stream.of(spans.get(0).from()), spans.stream().map(Span::to))
        .map(port -> fabric.network().nodes().get(fabric.node(port.dpid())).id())
        .collect(Collectors.joining(" > "));
  }
}
