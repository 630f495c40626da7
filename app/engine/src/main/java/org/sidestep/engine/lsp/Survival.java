package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.sidestep.engine.ftlbr.Cover;
import org.sidestep.engine.model.Fabric;

/**
 * Carries LSPs over into a changed network without choosing any path. What is in use is booked
 * first, then the backups that must take over, for which a single failure always leaves room, then
 * the other backups, and last the bypasses. What is down or no longer fits is dropped. A path over
 * what is avoided, or one that cannot carry its packets, counts as down, if the backup can take
 * over.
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
        (spec, was, leg) ->
            survival.yields(spec, was) ? leg : survival.activate(leg, was.active()));
    survival.forEachLeg(
        (spec, was, leg) ->
            leg.active().isPresent() ? leg : survival.activate(leg.awayFrom(was), was.backup()));
    survival.forEachLeg(
        (spec, was, leg) ->
            leg.active().isEmpty() && survival.yields(spec, was)
                ? survival.activate(leg, was.active())
                : leg);
    survival.forEachLeg(
        (spec, was, leg) ->
            leg.active().isEmpty() ? leg.awayFrom(was) : survival.backUp(spec, was, leg));
    survival.forEachLeg(
        (spec, was, leg) ->
            leg.active().equals(was.active())
                ? leg.toBuilder().bypasses(survival.usableBypasses(spec, was)).build()
                : leg);
    survival.tell(news);
  }

  /** No step looks at the ledger, so a leg that it leaves alone need not be booked anew. */
  private void forEachLeg(Step step) {
    for (Lsp lsp : before) {
      for (int index = 0; index < lsp.legs().size(); index++) {
        Leg was = lsp.legs().get(index);
        Leg leg = holdings.get(lsp.name()).legs().get(index);
        Leg next = step.apply(lsp.spec(), was, leg);
        if (!next.equals(leg)) {
          holdings.revise(lsp.name(), index, old -> next);
        }
      }
    }
  }

  private Leg activate(Leg leg, Optional<LspPath> path) {
    return leg.toBuilder().active(path.filter(this::isUp)).build();
  }

  private Leg backUp(LspSpec spec, Leg was, Leg leg) {
    if (!leg.active().equals(was.active())) {
      return leg;
    }
    Leg backed =
        books.covered(spec, leg.toBuilder().backup(was.backup().filter(this::isUp)).build());
    return was.cover() != Cover.NODE && backed.cover() == Cover.NODE
        ? backed.toBuilder().shortfall(Optional.empty()).build()
        : backed;
  }

  /** Whether a leg gives up a path that is up for a backup that suits it. */
  private boolean yields(LspSpec spec, Leg was) {
    Needs needs = books.needs(spec, was);
    Predicate<LspPath> suits = path -> isClear(was, path) && needs.allows(path);
    return was.active().filter(suits.negate()).isPresent()
        && was.backup().filter(suits.and(this::isUp)).isPresent();
  }

  private boolean isClear(Leg leg, LspPath path) {
    return leg.isClear(path.spans(), books.fabric());
  }

  private List<Bypass> usableBypasses(LspSpec spec, Leg was) {
    return was.bypasses().stream()
        .filter(bypass -> isUp(bypass.path()) && isClear(was, bypass.path()))
        .filter(bypass -> books.needs(spec, was).allowsBypass(bypass.path()))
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
                      ? (yields(lsp.spec(), was)
                          ? (isClear(was, was.active().get())
                              ? " leaves a path that cannot carry all of its packets"
                              : " leaves a path that is drained or flapping")
                          : " no longer fits on its path")
                      : " lost a link of its path")
                  + active
                      .map(path -> "; its head moves to the backup " + books.describe(path.spans()))
                      .orElse(", and has no backup left"));
        }
      }
    }
  }

  /** Gives what a leg becomes, from what it was before the change and what it has regained. */
  private interface Step {
    Leg apply(LspSpec spec, Leg was, Leg leg);
  }
}
