package org.sidestep.engine.control.decide;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.observe.IntactFabric;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UnavailableException;

/**
 * Decides which {@link Routing} is wanted: the operator's plan if there is one, and else the
 * scheme's. Its public methods are for any thread, and the others for the control thread.
 */
public final class Plans {

  private final LoopContext loop;
  private final Store store;
  private final StoredPlans records;
  private final SchemeSearch search;
  private final OperatorChanges changes;
  private StoredPlans.State stored =
      new StoredPlans.State(false, Optional.empty(), ImmutableList.of());
  private Optional<KeptPlan> searched = Optional.empty();
  private Routing wanted = Routing.shortestPaths();
  private Routing confirmed = wanted;
  private boolean opened;

  private volatile View view = View.empty();

  Plans(LoopContext loop, Store store, OperatorChanges changes) {
    this.loop = loop;
    this.store = store;
    this.changes = changes;
    records = new StoredPlans(store, state -> loop.scheduler().execute(() -> take(state)));
    search = new SchemeSearch(loop, this::found);
  }

  /**
   * Stores a plan and puts it in force. The answer says whether the switches had it within ten
   * seconds. It fails with {@link UnavailableException} if the plan cannot be stored.
   *
   * @throws InvalidInputException if it is for another network. Links that are down may be in it
   */
  public CompletableFuture<Boolean> apply(SavedPlan plan) {
    View present = view;
    if (present.adopting() || present.tags().isEmpty()) {
      throw UnavailableException.notDiscovered();
    }
    Optional<String> difference =
        plan.differenceFrom(present.fabric())
            .flatMap(any -> plan.differenceFrom(IntactFabric.of(present)));
    if (difference.isPresent()) {
      throw new InvalidInputException("the plan is for another topology: " + difference.get());
    }
    return choose(Optional.of(new KeptPlan(plan, KeptPlan.Origin.APPLIED, Set.of())));
  }

  /** Returns to the scheme in the settings. It answers as {@link #apply} does. */
  public CompletableFuture<Boolean> drop() {
    return choose(Optional.empty());
  }

  /** Whether a plan outlives the controller. */
  public boolean isDurable() {
    return store.isDurable();
  }

  /** How much of the scheme's own search is done, while one runs. */
  public Optional<Double> progress() {
    return search.progress();
  }

  /** For any thread. */
  public CompletableFuture<Boolean> choose(Optional<KeptPlan> plan) {
    return changes.submit(() -> records.choose(plan), this::load, () -> confirmed.equals(wanted));
  }

  /** Reads the store, as often as it takes. */
  void start() {
    changes.keepTrying(this::load);
  }

  private void load() throws IOException {
    records.load(
        plan -> loop.scheduler().execute(() -> searched = searched.or(() -> Optional.of(plan))));
  }

  /** For any thread. */
  public void close() {
    search.cancel();
  }

  /** Whether the store has been read. Until then nobody knows which tables are wanted. */
  boolean opened() {
    return opened;
  }

  void review(View present, Settings settings) {
    view = present;

    Optional<KeptPlan> own =
        searched.filter(kept -> kept.plan().scheme().equals(settings.scheme().toString()));
    if (opened && stored.chosen.isEmpty()) {
      search.review(present, settings, own);
    } else {
      search.stop();
    }
    // Link protection is the least, so it takes nothing from a plan that was made for more.
    Protection protection =
        settings.protection() != Protection.LINK
            ? settings.protection()
            : stored.chosen.map(kept -> kept.plan().protection()).orElse(Protection.LINK);
    Routing next = Routing.of(stored.chosen.or(() -> own), protection);
    if (!next.equals(wanted)) {
      wanted = next;
      loop.events()
          .add(
              Event.Kind.PLAN,
              String.format(
                  "routing by %s, with %s protection",
                  next.plan()
                      .map(
                          kept ->
                              "the "
                                  + kept.origin().name().toLowerCase(Locale.ROOT)
                                  + " "
                                  + next.scheme()
                                  + " plan")
                      .orElse("shortest paths"),
                  protection));
    }
  }

  public Routing wanted() {
    return wanted;
  }

  /** Whether no search is about to change what is wanted. */
  public boolean isSettled() {
    return !search.isDue();
  }

  List<String> problems() {
    return Stream.concat(stored.problems.stream(), search.problem().stream())
        .collect(toImmutableList());
  }

  /** Says that the switches hold the tables of this routing. */
  void confirm(Routing installed) {
    confirmed = installed;
  }

  private void take(StoredPlans.State state) {
    loop.events().addProblems(stored.problems, state.problems);
    stored = state;
    opened = state.read;
    loop.proceed();
  }

  private void found(KeptPlan plan) {
    searched = Optional.of(plan);
    loop.scheduler().keep(() -> records.keepSearched(plan));
    loop.proceed();
  }
}
