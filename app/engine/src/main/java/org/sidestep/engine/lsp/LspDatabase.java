package org.sidestep.engine.lsp;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Fabric;

/**
 * The LSPs, with their claims and their bookings. Every change goes through here, so the three
 * agree.
 */
final class LspDatabase {
  private final SortedMap<String, Lsp> lsps = new TreeMap<>();
  private final Claims claims = new Claims();
  private @Nullable Reservations reservations;
  private long changes;

  /** Takes LSPs as they were stored. Nothing is booked until there is a network. */
  LspDatabase(Collection<Lsp> stored) {
    for (Lsp lsp : stored) {
      lsps.put(lsp.name(), lsp);
      lsp.directions().forEach(direction -> claims.hold(lsp.name(), direction));
    }
  }

  SortedMap<String, Lsp> lsps() {
    return Collections.unmodifiableSortedMap(lsps);
  }

  Lsp get(String name) {
    return requireNonNull(lsps.get(name));
  }

  Claims claims() {
    return claims;
  }

  Optional<Reservations> reservations() {
    return Optional.ofNullable(reservations);
  }

  /** Grows with every change. */
  long changes() {
    return changes;
  }

  /**
   * Starts empty reservations, in which each LSP stays on with no path. Returns the LSPs as they
   * were.
   */
  List<Lsp> reopen(Fabric fabric, LspSettings settings) {
    List<Lsp> before = List.copyOf(lsps.values());
    reservations = null;
    for (Lsp lsp : before) {
      remove(lsp.name());
      checkState(
          add(
              Lsp.of(
                  lsp.spec(), Lists.transform(lsp.directions(), UnidirectionalLsp::withoutPaths))));
    }
    reservations = new Reservations(fabric, settings, claims);
    changes++;
    return before;
  }

  /** Adds an LSP whose name is free, unless a path of it is down or does not fit. */
  boolean add(Lsp lsp) {
    for (int i = 0; reservations != null && i < lsp.directions().size(); i++) {
      if (!reservations.reserve(lsp.spec(), lsp.directions().get(i))) {
        for (UnidirectionalLsp booked : lsp.directions().subList(0, i)) {
          reservations.release(lsp.spec(), booked);
        }
        return false;
      }
    }
    lsp.directions().forEach(direction -> claims.hold(lsp.name(), direction));
    lsps.put(lsp.name(), lsp);
    changes++;
    return true;
  }

  Lsp remove(String name) {
    Lsp lsp = requireNonNull(lsps.remove(name));
    for (UnidirectionalLsp direction : lsp.directions()) {
      claims.drop(direction);
      reservations().ifPresent(open -> open.release(lsp.spec(), direction));
    }
    changes++;
    return lsp;
  }

  /**
   * Takes a unidirectional LSP's rules away if its path cannot carry it, and gives them back once
   * it can. One that has no rules gets none before the links are {@code measured}. Returns whether
   * it changed.
   */
  boolean withdrawOrRestore(String name, int index, boolean measured) {
    Lsp lsp = get(name);
    UnidirectionalLsp direction = lsp.directions().get(index);
    if (direction.active().isEmpty()) {
      return false;
    }
    Optional<LspHealth> why =
        reservations()
            .orElseThrow()
            .needs(lsp.spec(), direction)
            .withdrawal()
            .or(
                () ->
                    direction
                        .withdrawal()
                        .filter(old -> !measured)
                        .map(old -> PathRequirements.unmeasured()));
    return !why.equals(direction.withdrawal())
        && revise(name, index, old -> old.toBuilder().withdrawal(why).bypasses(List.of()).build());
  }

  /**
   * Lets a unidirectional LSP choose anew, as if it held no bandwidth, and takes what it chose if
   * that fits. Its old and new paths thus share their reservations. Returns whether it changed.
   */
  boolean revise(String name, int index, UnaryOperator<UnidirectionalLsp> choice) {
    Reservations open = reservations().orElseThrow();
    Lsp lsp = get(name);
    UnidirectionalLsp old = lsp.directions().get(index);
    open.release(lsp.spec(), old);
    UnidirectionalLsp direction = old;
    try {
      UnidirectionalLsp chosen = choice.apply(old);
      direction = !chosen.equals(old) && open.reserve(lsp.spec(), chosen) ? chosen : old;
    } finally {
      checkState(!direction.equals(old) || open.reserve(lsp.spec(), old), "what was reserved fits");
    }
    if (direction.equals(old)) {
      return false;
    }
    claims.drop(old);
    claims.hold(name, direction);
    lsps.put(name, lsp.with(index, direction));
    changes++;
    return true;
  }
}
