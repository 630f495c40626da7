package org.sidestep.engine.lsp;

import java.util.BitSet;
import java.util.Optional;
import org.sidestep.engine.ftlbr.Admission;
import org.sidestep.engine.ftlbr.Cover;
import org.sidestep.engine.ftlbr.Placement;
import org.sidestep.engine.ftlbr.Request;

/** Chooses better paths for one leg that has less than it asked for, or is away from home. */
final class Mending {
  private final Books books;
  private final Admission admission;
  private final Request request;
  private final Leg leg;

  /** Both ends of the leg must be there, and its own bandwidth must not be booked. */
  Mending(Books books, LspSpec spec, Leg leg) {
    this.books = books;
    this.admission = books.admission();
    this.leg = leg;
    // Once it is admitted, weak protection is better than none.
    this.request = books.request(spec, leg).accepting(Cover.NONE);
  }

  static boolean isWhole(LspSpec spec, Leg leg) {
    return leg.cover() == Cover.NODE
        && leg.active().orElseThrow().isReserved() == (spec.rate() > 0);
  }

  /** The best that the leg can have. It leaves a working path only to gain something. */
  Leg best() {
    boolean granted =
        leg.active().filter(path -> path.isReserved() == (request.rate() > 0)).isPresent();
    Optional<Leg> full =
        granted
            ? Optional.of(improved(request))
            : admission.placeAnyhow(request).map(placement -> books.on(leg, placement));
    if (full.isPresent()) {
      return explained(full.get());
    }
    Request anyhow = request.justRate(0);
    String cause = admission.explain(request).reason();
    Optional<Leg> carried =
        leg.active().isPresent()
            ? Optional.of(improved(anyhow))
            : admission.placeAnyhow(anyhow).map(placement -> books.on(leg, placement));
    return carried.orElse(leg).toBuilder()
        .shortfall(
            Optional.of(
                carried.isPresent() ? "it is carried without a reservation, as " + cause : cause))
        .build();
  }

  /** The leg at home, if there it has its reservation and no less protection than now. */
  Leg reverted() {
    return Span.arcs(leg.home(), books.fabric())
        .flatMap(arcs -> admission.route(request, arcs))
        .map(route -> books.on(leg, admission.protect(request, route)))
        .filter(
            home ->
                home.cover().isAtLeast(leg.cover())
                    || (!leg.active().orElseThrow().isReserved() && request.rate() > 0))
        .map(this::explained)
        .orElse(leg);
  }

  /** The leg off what is avoided, as far as it can be without giving anything up. */
  Leg evading() {
    Request granted = leg.active().orElseThrow().isReserved() ? request : request.justRate(0);
    Placement present = books.placement(leg);
    if (!admission.isClear(granted, present.primary().arcs())) {
      return admission
          .place(granted)
          .map(placement -> books.on(leg.awayFrom(leg), placement))
          .orElse(leg);
    }
    Placement backed = admission.protect(granted, present.primary());
    return exposure(backed) <= exposure(present)
            && backed.backup().filter(route -> admission.isClear(granted, route.arcs())).isPresent()
        ? books.on(leg, backed).toBuilder().bypasses(leg.bypasses()).build()
        : leg;
  }

  private Leg improved(Request wanted) {
    Placement present = books.placement(leg);
    Placement backed = admission.protect(wanted, present.primary());
    Placement best = exposure(backed) < exposure(present) ? backed : present;
    if (exposure(best) > 0) {
      Cover cover = admission.risks().cover(best);
      Optional<Placement> moved =
          admission.place(wanted).filter(other -> !cover.isAtLeast(admission.risks().cover(other)));
      if (moved.isPresent()) {
        return books.on(leg, moved.get());
      }
    }
    return best.equals(present)
        ? leg
        : books.on(leg, best).toBuilder().bypasses(leg.bypasses()).build();
  }

  private int exposure(Placement placement) {
    return admission.risks().exposed(placement).cardinality();
  }

  /**
   * Says what a leg with its reservation would not survive, and whether that is for want of room.
   */
  Leg explained(Leg placed) {
    Placement placement = books.placement(placed);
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
            : "no backup avoids " + admission.risks().name(exposed.nextSetBit(0));
    return placed.toBuilder().shortfall(Optional.of(cause)).build();
  }

  private String first(BitSet elements, BitSet except) {
    return admission
        .risks()
        .name(elements.stream().filter(element -> !except.get(element)).findFirst().orElseThrow());
  }
}
