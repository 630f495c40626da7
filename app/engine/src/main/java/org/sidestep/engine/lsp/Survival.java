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
 * the other backups, and last the bypasses. What is down or no longer fits is dropped.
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
    survival.forEachLeg((was, leg) -> survival.activate(leg, was.active()));
    survival.forEachLeg(
        (was, leg) ->
            leg.active().isPresent() ? leg : survival.activate(displaced(was, leg), was.backup()));
    survival.forEachLeg(
        (was, leg) -> leg.active().isEmpty() ? displaced(was, leg) : survival.backUp(was, leg));
    survival.forEachLeg(
        (was, leg) ->
            leg.active().equals(was.active())
                ? leg.toBuilder().bypasses(survival.upOnes(was.bypasses())).build()
                : leg);
    survival.tell(news);
  }

  private void forEachLeg(BiFunction<Leg, Leg, Leg> step) {
    for (Lsp lsp : before) {
      for (int index = 0; index < lsp.legs().size(); index++) {
        Leg was = lsp.legs().get(index);
        holdings.revise(lsp.name(), index, leg -> step.apply(was, leg));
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

  /** The first path that an LSP loses is its home, however many follow. */
  private static Leg displaced(Leg was, Leg leg) {
    return was.home().isEmpty() && was.active().isPresent()
        ? leg.toBuilder().home(was.active().get().spans()).build()
        : leg;
  }

  private List<Bypass> upOnes(List<Bypass> bypasses) {
    return bypasses.stream().filter(bypass -> isUp(bypass.path())).collect(toImmutableList());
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
                      ? " no longer fits on its path"
                      : " lost a link of its path")
                  + active
                      .map(path -> "; its head moves to the backup " + books.describe(path.spans()))
                      .orElse(", and has no backup left"));
        }
      }
    }
  }
}
