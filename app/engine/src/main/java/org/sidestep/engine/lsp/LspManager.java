package org.sidestep.engine.lsp;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Iterables;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.sidestep.engine.ftlbr.Ledger;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.engine.store.UncertainWriteException;

/**
 * Owns the LSPs and their store. It belongs to one thread, which may block. An operator's change is
 * stored before it takes effect; a repair takes effect first, as traffic must not wait for a disk.
 * If the store cannot say whether it has taken a change, the LSPs follow it once it can.
 */
public final class LspManager {
  private final Store store;
  private final StoredLsps records;
  private final Consumer<LspState> onChange;
  private final Consumer<String> news;
  private LspDatabase database = new LspDatabase(List.of());
  private Reoptimizer reoptimizer;
  private PartialRerouter rerouting;
  private Fabric fabric = Fabric.conventional(Network.builder().build());
  private LspState state = LspState.unopened();
  private boolean loaded;
  private boolean measured;
  private boolean editUncertain;
  private Runnable refit = () -> {};
  private long publishedAt = -1;
  private long savedAt;
  private Optional<String> storeProblem = Optional.empty();

  /** {@code news} gets one line for each thing that happens to an LSP. */
  public LspManager(Store store, Consumer<LspState> onChange, Consumer<String> news) {
    this.store = store;
    this.records = new StoredLsps(store);
    this.onChange = onChange;
    this.news = news;
    reoptimizer = new Reoptimizer(database, news);
    rerouting = new PartialRerouter(database, news);
  }

  /** Reads the store, unless that has been done. */
  public void open() {
    if (!loaded) {
      try {
        adopt(records.load());
        loaded = true;
        storeProblem = Optional.empty();
      } catch (IOException e) {
        storeProblem = Optional.of("the stored LSPs cannot be read: " + e.getMessage());
      }
      publishedAt = -1;
      publish();
    }
  }

  /** The same for a fabric whose limits are all known. */
  public void review(
      Fabric present, LspSettings settings, Optional<Readings> readings, Duration now) {
    review(present, true, settings, readings, now);
  }

  /**
   * Fits the LSPs to the network as it is now and, given readings, to its load. Until the MTU of
   * every link {@code isMeasured}, traffic moves only off what has failed or is avoided.
   */
  public void review(
      Fabric present,
      boolean isMeasured,
      LspSettings settings,
      Optional<Readings> readings,
      Duration now) {
    open();
    if (!loaded) {
      return;
    }
    boolean hostsMoved = !present.hosts().equals(fabric.hosts());
    fabric = present;
    measured = isMeasured;
    long before = database.changes();
    refit =
        () -> {
          reoptimizer.follow(present, settings, now);
          followHosts();
          reoptimizer.reroute(settings.holdDown(), measured, now);
        };
    reoptimizer.follow(present, settings, now);
    if (hostsMoved) {
      followHosts();
    }
    reoptimizer.reroute(settings.holdDown(), measured, now);
    if (measured && database.changes() == before) {
      readings.ifPresent(latest -> rerouting.review(latest, settings, now));
    }
    publish();
    if (savedAt != database.changes() || records.doubt().isPresent()) {
      try {
        resolve();
        save();
      } catch (IOException e) {
        if (!editUncertain) {
          storeProblem = Optional.of("the LSPs' new paths cannot be stored: " + e.getMessage());
        }
      }
      publish();
    }
  }

  /**
   * Makes all of an edit or none of it.
   *
   * @throws InvalidInputException if the edit is wrong
   * @throws UnavailableException if it cannot be made or stored now
   */
  public EditResult edit(Edit edit, boolean dryRun) {
    open();
    if (!loaded) {
      throw new UnavailableException(storeProblem.orElseThrow());
    }
    try {
      resolve();
    } catch (IOException e) {
      throw UnavailableException.notStored(e);
    }
    List<LspSpec> put = edit.put(database.lsps());
    for (LspSpec spec : put) {
      if (records.damaged().containsKey(spec.name())) {
        throw new InvalidInputException(
            records.damaged().get(spec.name()) + "; choose another name");
      }
    }
    Transaction transaction = new Transaction(database, fabric, measured);
    boolean kept = false;
    try {
      EditResult result = transaction.run(put, edit.remove(database.lsps()));
      if (!dryRun && result.refused().isEmpty()) {
        save();
        kept = true;
        tell(result);
      }
      return result;
    } catch (UncertainWriteException e) {
      editUncertain = true;
      storeProblem = records.doubt();
      throw UnavailableException.notStored(e);
    } catch (IOException e) {
      throw UnavailableException.notStored(e);
    } finally {
      if (!kept) {
        transaction.rollBack();
      }
      publish();
    }
  }

  /** Where LSPs would come to rest in another fabric. For any thread. */
  public static LspState forecast(LspState present, Fabric fabric, LspSettings settings) {
    LspDatabase copy = new LspDatabase(present.lsps().values());
    Reoptimizer reoptimizer = new Reoptimizer(copy, line -> {});
    reoptimizer.follow(fabric, settings, Duration.ZERO);
    reoptimizer.reroute(Duration.ZERO, true, Duration.ZERO);
    return LspState.of(
        true,
        present.durable(),
        present.revision() + 1,
        ImmutableSortedMap.copyOfSorted(copy.lsps()),
        ImmutableMap.of(),
        ImmutableList.of());
  }

  public LspState state() {
    return state;
  }

  LspDatabase database() {
    return database;
  }

  private void adopt(Collection<Lsp> stored) {
    database = new LspDatabase(stored);
    reoptimizer = new Reoptimizer(database, news);
    rerouting = new PartialRerouter(database, news);
    publishedAt = -1;
  }

  /**
   * Finds out what became of an uncertain write. An edit that was stored takes effect as after a
   * restart, so the repairs since then are made again. A repair is in effect already.
   */
  private void resolve() throws IOException {
    if (records.doubt().isEmpty()) {
      return;
    }
    Optional<Collection<Lsp>> stored = records.resolve();
    if (editUncertain) {
      editUncertain = false;
      storeProblem = Optional.empty();
      news.accept(
          "the last change to the LSPs was " + (stored.isPresent() ? "" : "not ") + "stored");
      if (stored.isPresent()) {
        adopt(stored.get());
        refit.run();
      }
    }
    savedAt = -1;
    publish();
  }

  /**
   * An LSP whose new ends cannot be had keeps its old ones, and the fabric carries its hosts'
   * traffic.
   */
  private void followHosts() {
    Transaction transaction = new Transaction(database, fabric, measured);
    for (Lsp lsp : List.copyOf(database.lsps().values())) {
      try {
        if (transaction.followHosts(lsp)) {
          news.accept(lsp.title(0) + " follows its hosts to another switch");
        }
        transaction.forget();
      } catch (InvalidInputException e) {
        transaction.rollBack();
        news.accept(lsp.title(0) + " cannot follow its hosts: " + e.getMessage());
      }
    }
  }

  private void tell(EditResult result) {
    result.removed().forEach(lsp -> news.accept(lsp.title(0) + " is removed"));
    result.updated().forEach(lsp -> news.accept(lsp.title(0) + " is updated, on " + path(lsp)));
    result.added().forEach(lsp -> news.accept(lsp.title(0) + " is admitted on " + path(lsp)));
  }

  private String path(Lsp lsp) {
    UnidirectionalLsp direction = lsp.directions().get(0);
    return database.reservations().orElseThrow().describe(direction.active().orElseThrow().spans())
        + direction.withdrawal().flatMap(LspHealth::cause).map(cause -> "; " + cause).orElse("");
  }

  private void save() throws IOException {
    records.save(database.lsps());
    savedAt = database.changes();
    storeProblem = Optional.empty();
  }

  private void publish() {
    ImmutableList<String> problems =
        ImmutableList.copyOf(
            Iterables.concat(
                storeProblem.map(List::of).orElse(List.of()), records.damaged().values()));
    if (publishedAt != database.changes() || !problems.equals(state.problems())) {
      publishedAt = database.changes();
      boolean same = database.lsps().equals(state.lsps());
      state =
          LspState.of(
              loaded,
              store.isDurable(),
              state.revision() + (same ? 0 : 1),
              same ? state.lsps() : ImmutableSortedMap.copyOfSorted(database.lsps()),
              reservations(),
              problems);
      onChange.accept(state);
    }
  }

  private ImmutableMap<SwitchPort, LspState.Reservation> reservations() {
    ImmutableMap.Builder<SwitchPort, LspState.Reservation> all = ImmutableMap.builder();
    database
        .reservations()
        .ifPresent(
            reservations -> {
              Ledger ledger = reservations.admission().ledger();
              for (int arc = 0; arc < 2 * reservations.fabric().network().linkCount(); arc++) {
                if (ledger.residual(arc) < ledger.capacity(arc)) {
                  all.put(
                      reservations.fabric().start(arc),
                      LspState.Reservation.of(ledger.primary(arc), ledger.backup(arc)));
                }
              }
            });
    return all.build();
  }
}
