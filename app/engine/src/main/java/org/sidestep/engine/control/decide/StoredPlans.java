package org.sidestep.engine.control.decide;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.RecordGroup;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UnavailableException;

/**
 * The plans in the store: the operator's, and the last that the scheme found. It belongs to the
 * store's thread. An unreadable plan of the operator's stays until the operator replaces it.
 */
final class StoredPlans {
  private static final String PREFIX = "plan/";
  private static final String CHOSEN = "chosen";
  private static final String SEARCHED = "searched";

  private final Store store;
  private final RecordGroup records;
  private final Consumer<State> onChange;
  private boolean loaded;

  private Optional<KeptPlan> chosen = Optional.empty();
  private Optional<String> damage = Optional.empty();
  private Optional<String> fault = Optional.empty();

  StoredPlans(Store store, Consumer<State> onChange) {
    this.store = store;
    records = new RecordGroup(store, PREFIX, "the plan");
    this.onChange = onChange;
  }

  /**
   * Reads the store.
   *
   * @param onSearched gets the scheme's last plan first, if there is a readable one
   */
  void load(Consumer<KeptPlan> onSearched) throws IOException {
    try {
      Map<String, String> stored = records.load();
      loaded = true;
      damage = Optional.empty();
      fault = Optional.empty();
      // The scheme can make its plan again, so the loss of that one is no problem.
      read(stored.get(SEARCHED), why -> {}).ifPresent(onSearched);
      chosen =
          read(
              stored.get(CHOSEN),
              why ->
                  damage =
                      Optional.of("the stored plan cannot be read, and is left as it is: " + why));
    } catch (IOException e) {
      fault = Optional.of("any stored plan cannot be read: " + e.getMessage());
      throw e;
    } finally {
      publish();
    }
  }

  /** Stores the operator's plan, or that there is none, before it takes effect. */
  void choose(Optional<KeptPlan> plan) throws IOException {
    if (!loaded) {
      throw new UnavailableException(fault.orElse("the stored plan has not been read yet"));
    }
    try {
      records.write(
          plan.map(kept -> Map.of(CHOSEN, kept.record())).orElse(Map.of()),
          plan.isPresent() ? Set.of() : Set.of(CHOSEN));
      chosen = plan;
      damage = Optional.empty();
      fault = Optional.empty();
    } finally {
      publish();
    }
  }

  /** Stores the scheme's plan. Nothing waits for it, so an uncertain write needs no answer. */
  void keepSearched(KeptPlan plan) {
    try {
      store.write(Map.of(PREFIX + SEARCHED, plan.record()), Set.of());
      fault = Optional.empty();
    } catch (IOException e) {
      fault = Optional.of("the scheme's plan cannot be stored: " + e.getMessage());
    }
    publish();
  }

  private static Optional<KeptPlan> read(@Nullable String record, Consumer<String> onDamage) {
    try {
      return Optional.ofNullable(record).map(KeptPlan::parse);
    } catch (InvalidInputException e) {
      onDamage.accept(Failures.describe(e));
      return Optional.empty();
    }
  }

  private void publish() {

    onChange.accept(
        new State(
            loaded,
            chosen,
            Stream.of(records.doubt(), damage, fault)
                .flatMap(Optional::stream)
                .collect(toImmutableList())));
  }

  /** The operator's plan, and what is wrong with the store. */
  static final class State {
    final boolean read;
    final Optional<KeptPlan> chosen;
    final ImmutableList<String> problems;

    State(boolean read, Optional<KeptPlan> chosen, ImmutableList<String> problems) {
      this.read = read;
      this.chosen = chosen;
      this.problems = problems;
    }
  }
}
