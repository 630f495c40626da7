package org.sidestep.engine.control.preview;

import com.google.common.hash.Hashing;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.decide.KeptPlan;
import org.sidestep.engine.control.decide.Plans;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.UnavailableException;

/**
 * Keeps the operator's latest {@link Optimization}. Its public methods are for any thread, and
 * their answers fail with {@link InvalidInputException} or {@link UnavailableException}.
 */
public final class Optimizer {
  private final Scheduler scheduler;
  private final Plans plans;
  private Plan plan = Plan.empty();
  private Scheme scheme = Scheme.BALANCED;
  private List<Object> basis = List.of();
  private boolean steady;
  private long count;
  private volatile Optional<Optimization> latest = Optional.empty();

  public Optimizer(Scheduler scheduler, Plans plans) {
    this.scheduler = scheduler;
    this.plans = plans;
  }

  public Optional<Optimization> latest() {
    return latest;
  }

  /** Starts a search in place of any other, and answers at once. */
  public CompletableFuture<Optimization> start(
      Demands demands, boolean measured, SearchSettings settings) {
    return CompletableFuture.supplyAsync(
        () -> begin(demands, measured, settings), scheduler::execute);
  }

  /**
   * Puts a preview's tables in force, unless it found no gain. It answers as {@link Plans#apply}.
   */
  public CompletableFuture<Optimization> apply(String id) {
    return CompletableFuture.completedFuture(id)
        .thenComposeAsync(this::install, scheduler::execute);
  }

  /** Ends a search, or gives up a preview. */
  public CompletableFuture<Optional<Optimization>> cancel() {
    return CompletableFuture.supplyAsync(
        () -> {
          discard("it was cancelled");
          return latest;
        },
        scheduler::execute);
  }

  /** For any thread. */
  public void close() {
    latest.ifPresent(run -> run.search().cancel());
  }

  public void review(View view, Plan present, Settings settings) {
    plan = present;
    scheme = settings.scheme().solver().isPresent() ? settings.scheme() : Scheme.BALANCED;
    steady = plans.isSettled() && present.hasTablesFor(view, plans.wanted());
    basis = List.of(view.fabric().network(), plans.wanted());
    if (latest.filter(run -> run.isOpen() && !run.basis().equals(basis)).isPresent()) {
      discard("the network, the plan or the protection has changed since it began");
    }
  }

  private Optimization begin(Demands demands, boolean measured, SearchSettings settings) {
    if (!steady) {
      throw new UnavailableException(
          "the tables are about to change; try again once 'status' says converged");
    }
    close();
    Plan present = plan;
    Optimization run =
        Optimization.builder()
            .id(
                Hashing.crc32c()
                    .newHasher()
                    .putLong(scheduler.clock().millis())
                    .putLong(++count)
                    .hash()
                    .toString())
            .scheme(scheme)
            .protection(present.routing().protection())
            .measured(measured)
            .demands(demands)
            .basis(basis)
            .build();
    latest = Optional.of(run);
    run.search()
        .start(
            scheduler,
            () -> new Preview(present, demands, run.scheme(), settings, run.search()),
            preview ->
                latest =
                    Optional.of(
                        run.toBuilder().state(Optimization.State.READY).preview(preview).build()),
            why -> discard("the search failed: " + why));
    return run;
  }

  private CompletableFuture<Optimization> install(String id) {
    Optimization run =
        latest
            .filter(any -> any.id().equals(id))
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        "there is no preview '"
                            + id
                            + "'; only the latest is kept, so optimize again"));
    if (run.state() != Optimization.State.READY) {
      throw new InvalidInputException(
          "preview "
              + id
              + " cannot be applied: "
              + run.cause()
                  .map(why -> why + "; optimize again")
                  .orElse(
                      run.isOpen()
                          ? "its search is still running"
                          : "it has been applied already"));
    }
    Optional<KeptPlan> found = run.preview().orElseThrow().plan();
    if (found.isEmpty()) {
      return CompletableFuture.completedFuture(run);
    }
    Optimization applied = run.toBuilder().state(Optimization.State.APPLIED).build();
    latest = Optional.of(applied);
    return plans
        .choose(found)
        .whenCompleteAsync(
            (installed, failure) -> {
              if (failure != null && latest.equals(Optional.of(applied))) {
                latest = Optional.of(run);
              }
            },
            scheduler::execute)
        .thenApply(installed -> applied.toBuilder().installed(installed).build());
  }

  private void discard(String cause) {
    close();
    latest =
        latest.map(
            run ->
                run.isOpen()
                    ? run.toBuilder().state(Optimization.State.DISCARDED).cause(cause).build()
                    : run);
  }
}
