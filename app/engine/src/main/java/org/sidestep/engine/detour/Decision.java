package org.sidestep.engine.detour;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.detour.Split.Piece;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.pipeline.NextHops;
import org.sidestep.engine.pipeline.Slice;

/** The moves that are open to one link in one round. Each says what it did, if anything. */
final class Decision {
  /** From here on so much is lost that moving flows unmeasured beats waiting for their rates. */
  private static final double URGENT = 1.1;

  /** A link whose own traffic is less than this of its capacity may just be measuring noise. */
  private static final double OWN_TRAFFIC = 0.25;

  /** Finer slices are not worth their rules for less room than this. */
  private static final double WORTH_CUTTING = 0.1;

  private static final double TIE = 0.02;

  /** Bounds the rules that one link's slices can take. */
  private static final int MAX_SLICES = 1024;

  private final Split split;
  private final Map<NextHops, Set<Integer>> paths;
  private final Forecast forecast;
  private final DetourSettings settings;
  private final Network network;
  private final double capacity;
  private double load;

  Decision(
      Network network,
      int arc,
      Split split,
      Map<NextHops, Set<Integer>> paths,
      Forecast forecast,
      DetourSettings settings) {
    this.network = network;
    this.split = split;
    this.paths = paths;
    this.forecast = forecast;
    this.settings = settings;
    capacity = forecast.capacity(arc);
    load = forecast.own(arc);
  }

  /** Slices the traffic of each pair whose backup path has room. */
  Optional<String> slice() {
    int before = split.size();
    paths.forEach(
        (pair, arcs) -> {
          if (split.size() < MAX_SLICES && forecast.isBetter(arcs, 0, load)) {
            split.slice(pair);
          }
        });
    return when(split.size() > before, "counting its flows in " + Reasons.slices(split.size()));
  }

  /** Detours enough of the first parts, taking all for equally fast. */
  Optional<String> guess() {
    List<Integer> kept = new ArrayList<>();
    for (int i = 0; i < Slice.PARTS; i++) {
      // Parts that are far apart go first, in case the ports in use are a short run.
      int part = Integer.reverse(i) >>> Integer.numberOfLeadingZeros(Slice.PARTS - 1);
      if (split.pairs().stream().anyMatch(pair -> isKept(pair, part))) {
        kept.add(part);
      }
    }
    if (load < URGENT || kept.isEmpty()) {
      return Optional.empty();
    }
    double rate = load * capacity / kept.size();
    int moved = 0;
    for (int part : kept) {
      List<NextHops> movable =
          split.pairs().stream()
              .filter(pair -> isKept(pair, part) && forecast.isBetter(path(pair), rate, load))
              .collect(toImmutableList());
      if (load > settings.target() && !movable.isEmpty()) {
        movable.forEach(pair -> Slice.part(part).forEach(slice -> split.set(pair, slice, true)));
        forecast.add(
            movable.stream().flatMap(pair -> path(pair).stream()).collect(toImmutableSet()), rate);
        load -= rate / capacity * movable.size() / split.pairs().size();
        moved++;
      }
    }
    return when(moved > 0, "detouring " + moved + " in " + Slice.PARTS + " of its flows at once");
  }

  /** Detours measured slices: the largest that are not too much, then the least that suffices. */
  Optional<String> shed(List<Piece> kept) {
    List<Piece> moved = new ArrayList<>();
    List<Piece> tooLarge = new ArrayList<>();
    for (Piece piece : kept) {
      if (load - piece.rate() / capacity < settings.target()) {
        tooLarge.add(piece);
      } else {
        detourIfBetter(piece, moved);
      }
    }
    for (Piece piece : Lists.reverse(tooLarge)) {
      if (load > settings.target()) {
        detourIfBetter(piece, moved);
      }
    }
    return when(!moved.isEmpty(), "detouring " + describe(moved));
  }

  /** Cuts up the fastest slice that a backup path with room could take a part of. */
  Optional<String> cut(List<Piece> kept) {
    Optional<Piece> coarse =
        kept.stream()
            .filter(
                piece ->
                    piece.rate() > TIE * capacity
                        && piece.slice().canBeCut()
                        && split.size() < MAX_SLICES)
            .filter(
                piece ->
                    forecast.isBetter(
                        path(piece.pair()),
                        Math.max(piece.rate() / Slice.PARTS, WORTH_CUTTING * capacity),
                        load))
            .findFirst();
    coarse.ifPresent(piece -> split.cut(piece.pair(), piece.slice()));
    return coarse.map(
        piece ->
            "cutting up a slice of " + Reasons.rate(piece.rate()) + " that is too large to move");
  }

  /** Whether any link that detoured slices may load is overloaded. */
  boolean isBackupOverloaded() {
    return split.detouredPairs().stream()
        .flatMap(pair -> path(pair).stream())
        .anyMatch(this::isOverloaded);
  }

  private boolean isOverloaded(int arc) {
    return forecast.isMeasured(arc) && forecast.total(arc) >= settings.overload();
  }

  /** Calls back slices whose backup path is overloaded, if they fare no better there or do harm. */
  Optional<String> recall(List<Piece> detoured) {
    List<Piece> moved = new ArrayList<>();
    String why = "";
    for (Piece piece : Lists.reverse(detoured)) {
      for (int arc : path(piece.pair())) {
        double there = forecast.total(arc);
        if (piece.rate() == 0 || !isOverloaded(arc)) {
          continue;
        }
        boolean harm =
            there > 1 && !forecast.hasDetourQueue(arc) && forecast.own(arc) >= OWN_TRAFFIC;
        if (harm
            || load + Math.min(piece.rate(), there * forecast.capacity(arc)) / capacity
                <= there + TIE) {
          why =
              why.isEmpty()
                  ? Reasons.name(network, arc)
                      + " is offered "
                      + Reasons.percent(there)
                      + (harm ? " and has no detour queue" : "")
                  : why;
          move(piece, false, moved);
          break;
        }
      }
    }
    return when(!moved.isEmpty(), "calling back " + describe(moved) + ", as " + why);
  }

  /** Brings back, slowest first, the slices that fit on top of the link's recent peak. */
  Optional<String> restore(List<Piece> detoured, double peak) {
    List<Piece> moved = new ArrayList<>();
    load = peak;
    for (Piece piece : Lists.reverse(detoured)) {
      if (load + piece.rate() / capacity <= settings.target()) {
        move(piece, false, moved);
      }
    }
    return when(!moved.isEmpty(), "bringing back " + describe(moved));
  }

  private void detourIfBetter(Piece piece, List<Piece> moved) {
    if (piece.rate() > 0 && forecast.isBetter(path(piece.pair()), piece.rate(), load)) {
      move(piece, true, moved);
    }
  }

  private void move(Piece piece, boolean detoured, List<Piece> moved) {
    double rate = detoured ? piece.rate() : -piece.rate();
    split.set(piece.pair(), piece.slice(), detoured);
    forecast.add(path(piece.pair()), rate);
    load -= rate / capacity;
    moved.add(piece);
  }

  private boolean isKept(NextHops pair, int part) {
    return Slice.part(part).stream().allMatch(slice -> split.has(pair, slice, false));
  }

  private Set<Integer> path(NextHops pair) {
    return requireNonNull(paths.get(pair));
  }

  private static String describe(List<Piece> pieces) {
    return Reasons.slices(pieces.size()) + " (" + Reasons.rate(Split.total(pieces)) + ")";
  }

  private static Optional<String> when(boolean done, String what) {
    return done ? Optional.of(what) : Optional.empty();
  }
}
