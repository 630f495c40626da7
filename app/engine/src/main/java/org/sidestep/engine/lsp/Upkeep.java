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
final class Upkeep {
  private final Holdings holdings;
  private final Consumer<String> news;
  private Map<Span, Duration> upSince = Map.of();
  private long mendedAt = -1;
  private int trustedSpans;
  private boolean wasMeasured;

  Upkeep(Holdings holdings, Consumer<String> news) {
    this.holdings = holdings;
    this.news = news;
  }

  /** Moves heads off paths that are down. This is quick, and chooses nothing. */
  void follow(Fabric fabric, LspSettings settings, Duration now) {
    if (holdings.books().filter(books -> books.areFor(fabric, settings)).isEmpty()) {
      Survival.carryOver(holdings, fabric, settings, news);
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
   * whose home has been up for the hold-down. Until the links are {@code measured}, none reverts.
   */
  void mend(Duration holdDown, boolean measured, Duration now) {
    Set<Span> trusted =
        Maps.filterValues(upSince, since -> now.compareTo(since.plus(holdDown)) >= 0).keySet();
    if (mendedAt == holdings.changes()
        && trustedSpans == trusted.size()
        && wasMeasured == measured) {
      return;
    }
    mendedAt = holdings.changes();
    trustedSpans = trusted.size();
    wasMeasured = measured;
    Books books = holdings.books().orElseThrow();
    // Bandwidth goes first to those with no path, then to backups.
    for (boolean pathless : List.of(true, false)) {
      for (Lsp lsp : List.copyOf(holdings.lsps().values())) {
        for (int index = 0; index < lsp.legs().size(); index++) {
          Leg leg = lsp.legs().get(index);
          if (leg.active().isEmpty() == pathless && books.hasEnds(leg)) {
            mend(
                books,
                lsp,
                index,
                measured && !pathless && !leg.home().isEmpty() && trusted.containsAll(leg.home()));
            withdrawOrRestore(lsp, index, measured);
          }
        }
      }
    }
  }

  private void withdrawOrRestore(Lsp lsp, int index, boolean measured) {
    if (holdings.withdrawOrRestore(lsp.name(), index, measured)) {
      Optional<Health> why = holdings.get(lsp.name()).legs().get(index).withdrawal();
      news.accept(
          lsp.title(index) + ": " + why.flatMap(Health::cause).orElse("its packets take its path"));
    }
  }

  private void mend(Books books, Lsp lsp, int index, boolean mayRevert) {
    Leg was = lsp.legs().get(index);
    boolean reverted =
        mayRevert
            && holdings.revise(
                lsp.name(), index, leg -> new Mending(books, lsp.spec(), leg).reverted());
    boolean evaded =
        !reverted
            && was.paths().stream().anyMatch(path -> !was.isClear(path.spans(), books.fabric()))
            && holdings.revise(
                lsp.name(), index, leg -> new Mending(books, lsp.spec(), leg).evading());
    boolean improved =
        !reverted
            && !Mending.isWhole(books, lsp.spec(), holdings.get(lsp.name()).legs().get(index))
            && holdings.revise(
                lsp.name(), index, leg -> new Mending(books, lsp.spec(), leg).best());
    Leg leg = holdings.get(lsp.name()).legs().get(index);
    if ((reverted || evaded || improved)
        && (!leg.paths().equals(was.paths())
            || leg.shortfall().isPresent() != was.shortfall().isPresent())) {
      StringJoiner what = new StringJoiner("; ", lsp.title(index) + ": ", "");
      leg.active()
          .filter(path -> !leg.active().equals(was.active()))
          .ifPresent(
              path ->
                  what.add((reverted ? "reverts to " : "takes ") + books.describe(path.spans())));
      leg.backup().ifPresent(path -> what.add("its backup is " + books.describe(path.spans())));
      leg.shortfall().ifPresent(what::add);
      news.accept(what.toString());
    }
  }
}
