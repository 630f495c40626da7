package org.sidestep.engine.lsp;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Fabric;

/** Keeps the LSPs as close to what they asked for as the network allows. */
final class Reoptimizer {
  private final LspDatabase database;
  private final Consumer<String> news;
  private Map<Span, Duration> upSince = Map.of();
  private long reroutedAt = -1;
  private int trustedSpans;
  private boolean wasMeasured;

  Reoptimizer(LspDatabase database, Consumer<String> news) {
    this.database = database;
    this.news = news;
  }

  /** Moves heads off paths that are down. This is quick, and chooses nothing. */
  void follow(Fabric fabric, LspSettings settings, Duration now) {
    if (database
        .reservations()
        .filter(reservations -> reservations.areFor(fabric, settings))
        .isEmpty()) {
      Readmission.carryOver(database, fabric, settings, news);
      Map<Span, Duration> before = upSince;
      upSince =
          Maps.toMap(
              IntStream.range(0, 2 * fabric.network().linkCount())
                  .mapToObj(arc -> Span.of(fabric, arc))
                  .iterator(),
              span -> before.getOrDefault(span, now));
    }
  }

  /**
   * Finds paths and backups for those that lack them or lie on what is avoided, and reverts those
   * whose revertive path has been up for the hold-down. Until the links are {@code measured}, none
   * reverts.
   */
  void reroute(Duration holdDown, boolean measured, Duration now) {
    Set<Span> trusted =
        Maps.filterValues(upSince, since -> now.compareTo(since.plus(holdDown)) >= 0).keySet();
    if (reroutedAt == database.changes()
        && trustedSpans == trusted.size()
        && wasMeasured == measured) {
      return;
    }
    reroutedAt = database.changes();
    trustedSpans = trusted.size();
    wasMeasured = measured;
    Reservations reservations = database.reservations().orElseThrow();
    // Bandwidth goes first to those with no path, then to backups.
    for (boolean pathless : List.of(true, false)) {
      for (Lsp lsp : List.copyOf(database.lsps().values())) {
        for (int index = 0; index < lsp.directions().size(); index++) {
          UnidirectionalLsp direction = lsp.directions().get(index);
          if (direction.active().isEmpty() == pathless && reservations.hasEnds(direction)) {
            reroute(
                reservations,
                lsp,
                index,
                measured
                    && !pathless
                    && !direction.revertivePath().isEmpty()
                    && trusted.containsAll(direction.revertivePath()));
            withdrawOrRestore(lsp, index, measured);
          }
        }
      }
    }
  }

  private void withdrawOrRestore(Lsp lsp, int index, boolean measured) {
    if (database.withdrawOrRestore(lsp.name(), index, measured)) {
      Optional<LspHealth> why = database.get(lsp.name()).directions().get(index).withdrawal();
      news.accept(
          lsp.title(index)
              + ": "
              + why.flatMap(LspHealth::cause).orElse("its packets take its path"));
    }
  }

  private void reroute(Reservations reservations, Lsp lsp, int index, boolean mayRevert) {
    UnidirectionalLsp was = lsp.directions().get(index);
    boolean reverted =
        mayRevert
            && database.revise(
                lsp.name(),
                index,
                direction -> new Reroute(reservations, lsp.spec(), direction).reverted());
    boolean evaded =
        !reverted
            && was.paths().stream()
                .anyMatch(path -> !was.isClear(path.spans(), reservations.fabric()))
            && database.revise(
                lsp.name(),
                index,
                direction -> new Reroute(reservations, lsp.spec(), direction).evading());
    boolean improved =
        !reverted
            && !Reroute.isWhole(
                reservations, lsp.spec(), database.get(lsp.name()).directions().get(index))
            && database.revise(
                lsp.name(),
                index,
                direction -> new Reroute(reservations, lsp.spec(), direction).best());
    UnidirectionalLsp direction = database.get(lsp.name()).directions().get(index);
    if ((reverted || evaded || improved)
        && (!direction.paths().equals(was.paths())
            || direction.shortfall().isPresent() != was.shortfall().isPresent())) {
      StringJoiner what = new StringJoiner("; ", lsp.title(index) + ": ", "");
      direction
          .active()
          .filter(path -> !direction.active().equals(was.active()))
          .ifPresent(
              path ->
                  what.add(
                      (reverted ? "reverts to " : "takes ") + reservations.describe(path.spans())));
      direction
          .backup()
          .ifPresent(path -> what.add("its backup is " + reservations.describe(path.spans())));
      direction.shortfall().ifPresent(what::add);
      news.accept(what.toString());
    }
  }
}
