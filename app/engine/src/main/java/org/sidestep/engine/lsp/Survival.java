package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.sidestep.engine.model.Fabric;

/**
 * Carries LSPs over into a changed network without choosing any path. What is in use is booked
 * first, then the backups that must take over, for which a single failure always leaves room, then
 * the other backups, and last the bypasses. What is down or no longer fits is dropped. A path over
 * what is avoided counts as down, if the backup can take over.
 */
final class Survival {
  private final Holdings holdings;
  private final Books books;
  private final List<Lsp> before;

  private Survival(Holdings holdings, Fabric fabric, LspSettings settings) {
    this.holdings = holdings;
    before = holdings.reopen(fabric, settings);
    books = holdings.books().orElseThrow();
  }

  static void carryOver(
      Holdings holdings, Fabric fabric, LspSettings settings, Consumer<String> news) {
    Survival survival = new Survival(holdings, fabric, settings);
    survival.forEachLeg(
        (was, leg) -> survival.yields(was) ? leg : survival.activate(leg, was.active()));
    survival.forEachLeg(
        (was, leg) ->
            leg.active().isPresent() ? leg : survival.activate(leg.awayFrom(was), was.backup()));
    if (!fabric.avoidance().isEmpty()) {
      survival.forEachLeg(
          (was, leg) -> leg.active().isPresent() ? leg : survival.activate(leg, was.active()));
    }
    survival.forEachLeg(
        (was, leg) -> leg.active().isEmpty() ? leg.awayFrom(was) : survival.backUp(was, leg));
    survival.forEachLeg(
        (was, leg) ->
            leg.active().equals(was.active())
                ? leg.toBuilder().bypasses(survival.usableBypasses(was)).build()
                : leg);
    survival.tell(news);
  }

  /** No step looks at the ledger, so a leg that it leaves alone need not be booked anew. */
  private void forEachLeg(BiFunction<Leg, Leg, Leg> step) {
    for (Lsp lsp : before) {
      for (int index = 0; index < lsp.legs().size(); index++) {
        Leg was = lsp.legs().get(index);
        Leg leg = holdings.get(lsp.name()).legs().get(index);
        Leg next = step.apply(was, leg);
        if (!next.equals(leg)) {
          holdings.revise(lsp.name(), index, old -> next);
        }
      }
    }
  }

  private Leg activate(Leg leg, Optional<LspPath> path) {
    return leg.toBuilder().active(path.filter(this::isUp)).build();
  }

  private Leg backUp(Leg was, Leg leg) {
    if (!leg.active().equals(was.active())) {
      return leg;
    }
    Leg backed = leg.toBuilder().backup(was.backup().filter(this::isUp)).build();
    return backed.toBuilder()
        .cover(books.admission().risks().cover(books.placement(backed)))
        .build();
  }

  /** Whether a leg gives up a working path for a backup that is not avoided. */
  private boolean yields(Leg was) {
    return was.active().filter(path -> !isClear(was, path)).isPresent()
        && was.backup().filter(path -> isUp(path) && isClear(was, path)).isPresent();
  }

  private boolean isClear(Leg leg, LspPath path) {
    return leg.isClear(path.spans(), books.fabric());
  }

  private List<Bypass> usableBypasses(Leg was) {
    return was.bypasses().stream()
        .filter(bypass -> isUp(bypass.path()) && isClear(was, bypass.path()))
        .collect(toImmutableList());
  }

  private boolean isUp(LspPath path) {
    return path.route(books.fabric()).isPresent();
  }

  private void tell(Consumer<String> news) {
    for (Lsp lsp : before) {
      for (int index = 0; index < lsp.legs().size(); index++) {
        Leg was = lsp.legs().get(index);
        Optional<LspPath> active = holdings.get(lsp.name()).legs().get(index).active();
        if (!active.equals(was.active())) {
          news.accept(
              lsp.title(index)
                  + (isUp(was.active().orElseThrow())
                      ? (yields(was)
                          ? " leaves a path that is drained or flapping"
                          : " no longer fits on its path")
                      : " lost a link of its path")
                  + active
                      .map(path -> "; its head moves to the backup " + books.describe(path.spans()))
                      .orElse(", and has no backup left"));
        }
      }
    }
  }
}
