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
final class Holdings {
  private final SortedMap<String, Lsp> lsps = new TreeMap<>();
  private final Claims claims = new Claims();
  private @Nullable Books books;
  private long changes;

  /** Takes LSPs as they were stored. Nothing is booked until there is a network. */
  Holdings(Collection<Lsp> stored) {
    for (Lsp lsp : stored) {
      lsps.put(lsp.name(), lsp);
      lsp.legs().forEach(leg -> claims.hold(lsp.name(), leg));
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

  Optional<Books> books() {
    return Optional.ofNullable(books);
  }

  /** Grows with every change. */
  long changes() {
    return changes;
  }

  /** Starts empty books, in which each LSP stays on with no path. Returns the LSPs as they were. */
  List<Lsp> reopen(Fabric fabric, LspSettings settings) {
    List<Lsp> before = List.copyOf(lsps.values());
    books = null;
    for (Lsp lsp : before) {
      remove(lsp.name());
      checkState(add(Lsp.of(lsp.spec(), Lists.transform(lsp.legs(), Leg::withoutPaths))));
    }
    books = new Books(fabric, settings, claims);
    changes++;
    return before;
  }

  /** Adds an LSP whose name is free, unless a path of it is down or does not fit. */
  boolean add(Lsp lsp) {
    for (int i = 0; books != null && i < lsp.legs().size(); i++) {
      if (!books.book(lsp.spec(), lsp.legs().get(i))) {
        for (Leg booked : lsp.legs().subList(0, i)) {
          books.release(lsp.spec(), booked);
        }
        return false;
      }
    }
    lsp.legs().forEach(leg -> claims.hold(lsp.name(), leg));
    lsps.put(lsp.name(), lsp);
    changes++;
    return true;
  }

  Lsp remove(String name) {
    Lsp lsp = requireNonNull(lsps.remove(name));
    for (Leg leg : lsp.legs()) {
      claims.drop(leg);
      books().ifPresent(open -> open.release(lsp.spec(), leg));
    }
    changes++;
    return lsp;
  }

  /**
   * Takes a leg's rules away if its path cannot carry it, and gives them back once it can. One that
   * has no rules gets none before the links are {@code measured}. Returns whether it changed.
   */
  boolean withdrawOrRestore(String name, int index, boolean measured) {
    Lsp lsp = get(name);
    Leg leg = lsp.legs().get(index);
    if (leg.active().isEmpty()) {
      return false;
    }
    Optional<Health> why =
        books()
            .orElseThrow()
            .needs(lsp.spec(), leg)
            .withdrawal()
            .or(() -> leg.withdrawal().filter(old -> !measured).map(old -> Needs.unmeasured()));
    return !why.equals(leg.withdrawal())
        && revise(name, index, old -> old.toBuilder().withdrawal(why).bypasses(List.of()).build());
  }

  /**
   * Lets a leg choose anew, as if it held no bandwidth, and takes what it chose if that fits. Its
   * old and new paths thus share their reservations. Returns whether it changed.
   */
  boolean revise(String name, int index, UnaryOperator<Leg> choice) {
    Books open = books().orElseThrow();
    Lsp lsp = get(name);
    Leg old = lsp.legs().get(index);
    open.release(lsp.spec(), old);
    Leg leg = old;
    try {
      Leg chosen = choice.apply(old);
      leg = !chosen.equals(old) && open.book(lsp.spec(), chosen) ? chosen : old;
    } finally {
      checkState(!leg.equals(old) || open.book(lsp.spec(), old), "what was booked fits");
    }
    if (leg.equals(old)) {
      return false;
    }
    claims.drop(old);
    claims.hold(name, leg);
    lsps.put(name, lsp.with(index, leg));
    changes++;
    return true;
  }
}
