package org.sidestep.engine.control.decide;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.EventLog;
import org.sidestep.engine.control.Scheduler;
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

  private static final Duration RETRY = Duration.ofSeconds(1);

  private final Scheduler scheduler;
  private final EventLog events;
  private final Runnable onChange;
  private final Store store;
  private final StoredPlans records;
  private final SchemeSearch search;
  private final Answers answers = new Answers();
  private StoredPlans.State stored =
      new StoredPlans.State(false, Optional.empty(), ImmutableList.of());
  private Optional<KeptPlan> searched = Optional.empty();
  private Routing wanted = Routing.shortestPaths();
  private Routing confirmed = wanted;
  private boolean opened;

  private volatile View view = View.empty();

  public Plans(Store store, Scheduler scheduler, EventLog events, Runnable onChange) {
    this.store = store;
    this.scheduler = scheduler;
    this.events = events;
    this.onChange = onChange;
    records = new StoredPlans(store, state -> scheduler.execute(() -> take(state)));
    search = new SchemeSearch(scheduler, events, this::found, onChange);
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
    CompletableFuture<Boolean> answer = new CompletableFuture<>();
    scheduler.keep(
        () -> {
          try {
            records.choose(plan);
            scheduler.execute(
                () -> {
                  answers.await(answer);
                  onChange.run();
                });
          } catch (RuntimeException e) {
            scheduler.execute(() -> answer.completeExceptionally(e));
            if (records.isUncertain()) {
              scheduler.schedule(RETRY, this::start);
            }
          }
        });
    return answer;
  }

  /** Reads the store, as often as it takes. */
  public void start() {
    scheduler.keep(
        () -> {
          if (!records.load(
              plan -> scheduler.execute(() -> searched = searched.or(() -> Optional.of(plan))))) {
            scheduler.schedule(RETRY, this::start);
          }
        });
  }

  /** For any thread. */
  public void close() {
    search.cancel();
  }

  /** Whether the store has been read. Until then nobody knows which tables are wanted. */
  public boolean opened() {
    return opened;
  }

  public void review(View present, Settings settings, Duration now) {
    view = present;

    Optional<KeptPlan> own =
        searched.filter(kept -> kept.plan().scheme().equals(settings.scheme().toString()));
    if (opened && stored.chosen.isEmpty()) {
      search.review(present, settings, own, now);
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
      events.add(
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

  public List<String> problems() {
    return Stream.concat(stored.problems.stream(), search.problem().stream())
        .collect(toImmutableList());
  }

  /** Says that the switches hold the tables of this routing. */
  public void confirm(Routing installed) {
    confirmed = installed;
  }

  /** Answers the changes that need wait no longer. The snapshot must already show what they did. */
  public void answer(Duration now) {
    answers.give(confirmed.equals(wanted), now);
  }

  private void take(StoredPlans.State state) {
    events.addProblems(stored.problems, state.problems);
    stored = state;
    opened = state.read;
    onChange.run();
  }

  private void found(KeptPlan plan) {
    searched = Optional.of(plan);
    scheduler.keep(() -> records.keepSearched(plan));
    onChange.run();
  }
}
