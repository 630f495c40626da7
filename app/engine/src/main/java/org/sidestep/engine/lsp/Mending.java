package org.sidestep.engine.lsp;

import com.google.common.collect.ImmutableSet;
import java.util.BitSet;
import java.util.Optional;
import org.sidestep.engine.ftlbr.Admission;
import org.sidestep.engine.ftlbr.Cover;
import org.sidestep.engine.ftlbr.Placement;
import org.sidestep.engine.ftlbr.Request;
import org.sidestep.engine.ftlbr.Route;

/** Chooses better paths for one leg that has less than it asked for, or is away from home. */
final class Mending {
  private final Books books;
  private final Admission admission;
  private final LspSpec spec;
  private final Request request;
  private final Leg leg;
  private final Needs needs;

  /** Both ends of the leg must be there, and its own bandwidth must not be booked. */
  Mending(Books books, LspSpec spec, Leg leg) {
    this.books = books;
    this.admission = books.admission();
    this.spec = spec;
    this.leg = leg;
    needs = books.needs(spec, leg);
    // Once it is admitted, weak protection is better than none.
    Request fitting = books.request(spec, leg).accepting(Cover.NONE);
    // With no path that can carry it, it holds its bandwidth on one that cannot.
    request =
        fitting.excluded().isEmpty() || admission.placeAnyhow(fitting.justRate(0)).isPresent()
            ? fitting
            : fitting.excluding(ImmutableSet.of());
  }

  static boolean isWhole(Books books, LspSpec spec, Leg leg) {
    return leg.cover() == Cover.NODE
        && leg.active().orElseThrow().isReserved() == (spec.rate() > 0)
        && books.needs(spec, leg).allows(leg.active().orElseThrow());
  }

  /** The best that the leg can have. It leaves a working path only to gain something. */
  Leg best() {
    Optional<LspPath> working = leg.active().filter(this::counts);
    boolean granted = working.filter(path -> path.isReserved() == (request.rate() > 0)).isPresent();
    Optional<Leg> full =
        granted
            ? Optional.of(improved(request))
            : admission.placeAnyhow(request).map(placement -> on(leg, placement));
    if (full.isPresent()) {
      return explained(full.get());
    }
    Request anyhow = request.justRate(0);
    String cause = admission.explain(request).reason();
    Optional<Leg> carried =
        working.isPresent()
            ? Optional.of(improved(anyhow))
            : admission.placeAnyhow(anyhow).map(placement -> on(leg, placement));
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
        .map(route -> on(leg, admission.protect(request, route)))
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
    Placement present = counted(leg);
    if (!admission.isClear(granted, present.primary().arcs())) {
      return admission
          .place(granted)
          .map(placement -> on(leg.awayFrom(leg), placement))
          .orElse(leg);
    }
    Placement backed = admission.protect(granted, present.primary());
    return exposure(backed) <= exposure(present)
            && backed.backup().filter(route -> admission.isClear(granted, route.arcs())).isPresent()
        ? on(leg, backed).toBuilder().bypasses(leg.bypasses()).build()
        : leg;
  }

  private Leg improved(Request wanted) {
    Placement present = counted(leg);
    Placement backed = admission.protect(wanted, present.primary());
    Placement best = exposure(backed) < exposure(present) ? backed : present;
    if (exposure(best) > 0) {
      Cover cover = admission.risks().cover(best);
      Optional<Placement> moved =
          admission.place(wanted).filter(other -> !cover.isAtLeast(admission.risks().cover(other)));
      if (moved.isPresent()) {
        return on(leg, moved.get());
      }
    }
    return best.equals(present) && (leg.backup().isPresent() || request.excluded().isEmpty())
        ? leg
        : on(leg, best).toBuilder().bypasses(leg.bypasses()).build();
  }

  /** A leg on a placement. With no backup, it takes one that only smaller packets can pass. */
  Leg on(Leg base, Placement placement) {
    if (placement.backup().isPresent() || request.excluded().isEmpty()) {
      return books.on(spec, base, placement);
    }
    Request granted = placement.primary().rate(0) > 0 ? request : request.justRate(0);
    return books.on(
        spec, base, admission.protect(granted.excluding(books.unfitLinks(0)), placement.primary()));
  }

  private boolean counts(LspPath path) {
    return request.excluded().isEmpty() || needs.allows(path);
  }

  /** Where a leg lies, without a backup that cannot carry all of its packets. */
  private Placement counted(Leg placed) {
    return books.placement(placed.toBuilder().backup(placed.backup().filter(this::counts)).build());
  }

  private int exposure(Placement placement) {
    return admission.risks().exposed(placement).cardinality();
  }

  /**
   * Says what a leg with its reservation would not survive, and whether that is for want of room or
   * of links that can carry it.
   */
  Leg explained(Leg placed) {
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
        .flatMap(backup -> needs.obstacle(books.spans(backup)))
        .map(why -> "no backup can carry all of its packets, as " + why);
  }

  private String first(BitSet elements, BitSet except) {
    return admission
        .risks()
        .name(elements.stream().filter(element -> !except.get(element)).findFirst().orElseThrow());
  }
}
