package org.sidestep.engine.lsp;

import com.google.common.collect.ImmutableSet;
import java.util.BitSet;
import java.util.Optional;
import org.sidestep.engine.ftlbr.Admission;
import org.sidestep.engine.ftlbr.Placement;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.ftlbr.Request;
import org.sidestep.engine.ftlbr.Route;

/**
 * Chooses better paths for one unidirectional LSP that has less than it asked for, or is off its
 * revertive path.
 */
final class Reroute {
  private final Reservations reservations;
  private final Admission admission;
  private final LspSpec spec;
  private final Request request;
  private final UnidirectionalLsp direction;
  private final PathRequirements needs;

  /**
   * Both ends of the unidirectional LSP must be there, and its own bandwidth must not be booked.
   */
  Reroute(Reservations reservations, LspSpec spec, UnidirectionalLsp direction) {
    this.reservations = reservations;
    this.admission = reservations.admission();
    this.spec = spec;
    this.direction = direction;
    needs = reservations.needs(spec, direction);
    // Once it is admitted, weak protection is better than none.
    Request fitting = reservations.request(spec, direction).accepting(ProtectionLevel.NONE);
    // With no path that can carry it, it holds its bandwidth on one that cannot.
    request =
        fitting.excluded().isEmpty() || admission.placeAnyhow(fitting.justRate(0)).isPresent()
            ? fitting
            : fitting.excluding(ImmutableSet.of());
  }

  static boolean isWhole(Reservations reservations, LspSpec spec, UnidirectionalLsp direction) {
    return direction.protectionLevel() == ProtectionLevel.NODE
        && direction.active().orElseThrow().isReserved() == (spec.rate() > 0)
        && reservations.needs(spec, direction).allows(direction.active().orElseThrow());
  }

  /**
   * The best that the unidirectional LSP can have. It leaves a working path only to gain something.
   */
  UnidirectionalLsp best() {
    Optional<LspPath> working = direction.active().filter(this::counts);
    boolean granted = working.filter(path -> path.isReserved() == (request.rate() > 0)).isPresent();
    Optional<UnidirectionalLsp> full =
        granted
            ? Optional.of(improved(request))
            : admission.placeAnyhow(request).map(placement -> on(direction, placement));
    if (full.isPresent()) {
      return explained(full.get());
    }
    Request anyhow = request.justRate(0);
    String cause = admission.explain(request).reason();
    Optional<UnidirectionalLsp> carried =
        working.isPresent()
            ? Optional.of(improved(anyhow))
            : admission.placeAnyhow(anyhow).map(placement -> on(direction, placement));
    return carried.orElse(direction).toBuilder()
        .shortfall(
            Optional.of(
                carried.isPresent() ? "it is carried without a reservation, as " + cause : cause))
        .build();
  }

  /**
   * The unidirectional LSP on its revertive path, if there it has its reservation and no less
   * protection than now.
   */
  UnidirectionalLsp reverted() {
    return Span.arcs(direction.revertivePath(), reservations.fabric())
        .flatMap(arcs -> admission.route(request, arcs))
        .map(route -> on(direction, admission.protect(request, route)))
        .filter(
            reverted ->
                reverted.protectionLevel().isAtLeast(direction.protectionLevel())
                    || (!direction.active().orElseThrow().isReserved() && request.rate() > 0))
        .map(this::explained)
        .orElse(direction);
  }

  /** The unidirectional LSP off what is avoided, as far as it can be without giving anything up. */
  UnidirectionalLsp evading() {
    Request granted = direction.active().orElseThrow().isReserved() ? request : request.justRate(0);
    Placement present = counted(direction);
    if (!admission.isClear(granted, present.primary().arcs())) {
      return admission
          .place(granted)
          .map(placement -> on(direction.displacedFrom(direction), placement))
          .orElse(direction);
    }
    Placement backed = admission.protect(granted, present.primary());
    return exposure(backed) <= exposure(present)
            && backed.backup().filter(route -> admission.isClear(granted, route.arcs())).isPresent()
        ? on(direction, backed).toBuilder().bypasses(direction.bypasses()).build()
        : direction;
  }

  private UnidirectionalLsp improved(Request wanted) {
    Placement present = counted(direction);
    Placement backed = admission.protect(wanted, present.primary());
    Placement best = exposure(backed) < exposure(present) ? backed : present;
    if (exposure(best) > 0) {
      ProtectionLevel protectionLevel = admission.risks().protectionLevel(best);
      Optional<Placement> moved =
          admission
              .place(wanted)
              .filter(
                  other -> !protectionLevel.isAtLeast(admission.risks().protectionLevel(other)));
      if (moved.isPresent()) {
        return on(direction, moved.get());
      }
    }
    return best.equals(present) && (direction.backup().isPresent() || request.excluded().isEmpty())
        ? direction
        : on(direction, best).toBuilder().bypasses(direction.bypasses()).build();
  }

  /**
   * A unidirectional LSP on a placement. With no backup, it takes one that only smaller packets can
   * pass.
   */
  UnidirectionalLsp on(UnidirectionalLsp base, Placement placement) {
    if (placement.backup().isPresent() || request.excluded().isEmpty()) {
      return reservations.on(spec, base, placement);
    }
    Request granted = placement.primary().rate(0) > 0 ? request : request.justRate(0);
    return reservations.on(
        spec,
        base,
        admission.protect(granted.excluding(reservations.unfitLinks(0)), placement.primary()));
  }

  private boolean counts(LspPath path) {
    return request.excluded().isEmpty() || needs.allows(path);
  }

  /** Where a unidirectional LSP lies, without a backup that cannot carry all of its packets. */
  private Placement counted(UnidirectionalLsp placed) {
    return reservations.placement(
        placed.toBuilder().backup(placed.backup().filter(this::counts)).build());
  }

  private int exposure(Placement placement) {
    return admission.risks().exposed(placement).cardinality();
  }

  /**
   * Says what a unidirectional LSP with its reservation would not survive, and whether that is for
   * want of room or of links that can carry it.
   */
  UnidirectionalLsp explained(UnidirectionalLsp placed) {
    Placement placement = counted(placed);
    BitSet exposed = admission.risks().exposed(placement);
    if (exposed.isEmpty()) {
      return placed.toBuilder().shortfall(Optional.empty()).build();
    }
    BitSet always =
        admission.risks().exposed(admission.protect(request.justRate(0), placement.primary()));
    String cause =
        always.cardinality() < exposed.cardinality()
            ? "no backup that avoids "
                + first(exposed, always)
                + " has room for it"
                + (request.delay().isPresent() ? " within its delay bound" : "")
            : unfitBackup(placement.primary(), exposed)
                .orElse("no backup avoids " + admission.risks().name(exposed.nextSetBit(0)));
    return placed.toBuilder().shortfall(Optional.of(cause)).build();
  }

  /** What rules out the backup that would protect a primary better. */
  private Optional<String> unfitBackup(Route primary, BitSet exposed) {
    if (request.excluded().isEmpty()) {
      return Optional.empty();
    }
    Placement free = admission.protect(request.justRate(0).excluding(ImmutableSet.of()), primary);
    return free.backup()
        .filter(backup -> exposure(free) < exposed.cardinality())
        .flatMap(backup -> needs.obstacle(reservations.spans(backup)))
        .map(why -> "no backup can carry all of its packets, as " + why);
  }

  private String first(BitSet elements, BitSet except) {
    return admission
        .risks()
        .name(elements.stream().filter(element -> !except.get(element)).findFirst().orElseThrow());
  }
}
