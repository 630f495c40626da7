package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.model.Fabric;

/**
 * Carries LSPs over into a changed network without choosing any path. What is in use is booked
 * first, then the backups that must take over, for which a single failure always leaves room, then
 * the other backups, and last the bypasses. What is down or no longer fits is dropped. A path over
 * what is avoided, or one that cannot carry its packets, counts as down, if the backup can take
 * over.
 */
final class Readmission {
  private final LspDatabase database;
  private final Reservations reservations;
  private final List<Lsp> before;

  private Readmission(LspDatabase database, Fabric fabric, LspSettings settings) {
    this.database = database;
    before = database.reopen(fabric, settings);
    reservations = database.reservations().orElseThrow();
  }

  static void carryOver(
      LspDatabase database, Fabric fabric, LspSettings settings, Consumer<String> news) {
    Readmission survival = new Readmission(database, fabric, settings);
    survival.forEachDirection(
        (spec, was, direction) ->
            survival.yields(spec, was) ? direction : survival.activate(direction, was.active()));
    survival.forEachDirection(
        (spec, was, direction) ->
            direction.active().isPresent()
                ? direction
                : survival.activate(direction.displacedFrom(was), was.backup()));
    survival.forEachDirection(
        (spec, was, direction) ->
            direction.active().isEmpty() && survival.yields(spec, was)
                ? survival.activate(direction, was.active())
                : direction);
    survival.forEachDirection(
        (spec, was, direction) ->
            direction.active().isEmpty()
                ? direction.displacedFrom(was)
                : survival.backUp(spec, was, direction));
    survival.forEachDirection(
        (spec, was, direction) ->
            direction.active().equals(was.active())
                ? direction.toBuilder().bypasses(survival.usableBypasses(spec, was)).build()
                : direction);
    survival.tell(news);
  }

  /**
   * No step looks at the ledger, so a unidirectional LSP that it leaves alone need not be booked
   * anew.
   */
  private void forEachDirection(Step step) {
    for (Lsp lsp : before) {
      for (int index = 0; index < lsp.directions().size(); index++) {
        UnidirectionalLsp was = lsp.directions().get(index);
        UnidirectionalLsp direction = database.get(lsp.name()).directions().get(index);
        UnidirectionalLsp next = step.apply(lsp.spec(), was, direction);
        if (!next.equals(direction)) {
          database.revise(lsp.name(), index, old -> next);
        }
      }
    }
  }

  private UnidirectionalLsp activate(UnidirectionalLsp direction, Optional<LspPath> path) {
    return direction.toBuilder().active(path.filter(this::isUp)).build();
  }

  private UnidirectionalLsp backUp(
      LspSpec spec, UnidirectionalLsp was, UnidirectionalLsp direction) {
    if (!direction.active().equals(was.active())) {
      return direction;
    }
    UnidirectionalLsp backed =
        reservations.withProtectionLevel(
            spec, direction.toBuilder().backup(was.backup().filter(this::isUp)).build());
    return was.protectionLevel() != ProtectionLevel.NODE
            && backed.protectionLevel() == ProtectionLevel.NODE
        ? backed.toBuilder().shortfall(Optional.empty()).build()
        : backed;
  }

  /** Whether a unidirectional LSP gives up a path that is up for a backup that suits it. */
  private boolean yields(LspSpec spec, UnidirectionalLsp was) {
    PathRequirements needs = reservations.needs(spec, was);
    Predicate<LspPath> suits = path -> isClear(was, path) && needs.allows(path);
    return was.active().filter(suits.negate()).isPresent()
        && was.backup().filter(suits.and(this::isUp)).isPresent();
  }

  private boolean isClear(UnidirectionalLsp direction, LspPath path) {
    return direction.isClear(path.spans(), reservations.fabric());
  }

  private List<Bypass> usableBypasses(LspSpec spec, UnidirectionalLsp was) {
    return was.bypasses().stream()
        .filter(bypass -> isUp(bypass.path()) && isClear(was, bypass.path()))
        .filter(bypass -> reservations.needs(spec, was).allowsBypass(bypass.path()))
        .collect(toImmutableList());
  }

  private boolean isUp(LspPath path) {
    return path.route(reservations.fabric()).isPresent();
  }

  private void tell(Consumer<String> news) {
    for (Lsp lsp : before) {
      for (int index = 0; index < lsp.directions().size(); index++) {
        UnidirectionalLsp was = lsp.directions().get(index);
        Optional<LspPath> active = database.get(lsp.name()).directions().get(index).active();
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
                      .map(
                          path ->
                              "; its head moves to the backup "
                                  + reservations.describe(path.spans()))
                      .orElse(", and has no backup left"));
        }
      }
    }
  }

  /**
   * Gives what a unidirectional LSP becomes, from what it was before the change and what it has
   * regained.
   */
  private interface Step {
    UnidirectionalLsp apply(LspSpec spec, UnidirectionalLsp was, UnidirectionalLsp direction);
  }
}
