package org.sidestep.engine.control.decide;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sidestep.engine.control.Calls;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.EventLog;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.detour.Measurements;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.End;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspManager;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.lsp.Readings;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.LspFlows;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.telemetry.FlowMeter;

/**
 * The control thread's side of the LSPs. It feeds their LSP manager, which has a thread of its own.
 */
public final class LspLoop {
  private static final Duration REVIEW_PERIOD = Duration.ofMillis(500);

  /** How long the answer to an edit waits for the switches. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** How long after the first switch the links of the stored paths are awaited. */
  private static final Duration COLD_START = Duration.ofSeconds(12);

  /** How long an edit waits for the links' MTUs, so that it can choose paths that fit. */
  private static final Duration MEASURING = Duration.ofSeconds(3);

  private final Scheduler scheduler;
  private final EventLog events;
  private final Runnable onChange;
  private final LspManager manager;
  private final LoadWindow window = new LoadWindow();
  private final AtomicReference<Runnable> nextReview = new AtomicReference<>();
  private final List<Waiter> waiters = new ArrayList<>();
  private final Deque<Map.Entry<Duration, Runnable>> heldEdits = new ArrayDeque<>();
  private LspState wanted = LspState.unopened();
  private LspState confirmed = LspState.unopened();
  private Map<Dpid, Long> heads = Map.of();
  private ImmutableMap<Integer, Double> rates = ImmutableMap.of();
  private ImmutableMap<Integer, LspRates> traffic = ImmutableMap.of();
  private Optional<Fabric> shownFabric = Optional.empty();
  private List<String> mtuProblems = List.of();
  private List<Object> reviewed = List.of();
  private Optional<Readings> readings = Optional.empty();
  private Duration now = Duration.ZERO;
  private Optional<Duration> firstSwitchAt = Optional.empty();
  private Duration reviewDue = Duration.ZERO;
  private Duration readingsDue = Duration.ZERO;
  private Network network = Network.builder().build();
  private boolean adopted;
  private boolean waiting;
  private boolean measuring;
  private long shown;
  private long seenByManager;

  public LspLoop(
      Dataplane dataplane,
      Store store,
      Scheduler scheduler,
      Calls calls,
      EventLog events,
      Runnable onChange) {
    this.scheduler = scheduler;
    this.events = events;
    this.onChange = onChange;
    manager =
        new LspManager(
            store,
            state -> scheduler.execute(() -> want(state)),
            line -> events.add(Event.Kind.LSP, line));
  }

  public void start() {
    scheduler.keep(manager::open);
  }

  public LspState wanted() {
    return wanted;
  }

  public LspStatus status() {
    return LspStatus.of(wanted, confirmed.lsps(), traffic, rates);
  }

  public List<String> problems() {
    return ImmutableList.copyOf(Iterables.concat(wanted.problems(), mtuProblems));
  }

  /**
   * For any thread. An edit that was made is answered once the switches have it, or have had their
   * time.
   */
  public CompletableFuture<EditResult> edit(Edit edit, boolean dryRun) {
    CompletableFuture<EditResult> answer = new CompletableFuture<>();
    Runnable making =
        () -> {
          try {
            EditResult result = manager.edit(edit, dryRun);
            long revision =
                dryRun || result.refused().isPresent() ? -1 : manager.state().revision();
            scheduler.execute(
                () -> {
                  waiters.add(
                      new Waiter(revision, now.plus(PATIENCE), () -> answer.complete(result)));
                  onChange.run();
                });
          } catch (RuntimeException e) {
            // By then the snapshot shows any problem that the failure has left.
            scheduler.execute(() -> answer.completeExceptionally(e));
          }
        };
    scheduler.execute(
        () -> {
          heldEdits.add(Map.entry(edit.mayPlace() ? now.plus(MEASURING) : now, making));
          releaseEdits();
        });
    return answer;
  }

  /**
   * Hands edits to the LSP manager in their order, once the links are measured or their time is up.
   */
  private void releaseEdits() {
    while (!heldEdits.isEmpty()
        && (!measuring || now.compareTo(heldEdits.element().getKey()) >= 0)) {
      scheduler.keep(heldEdits.remove().getValue());
    }
  }

  /**
   * Has the LSP manager look at the network if that is due. A network that is still being
   * discovered is not shown to it.
   */
  public void review(View view, Settings settings, Duration time) {
    now = time;
    adopted |= view.adopting();
    boolean unconnected = view.tags().isEmpty() && !settings.scope().takesNothing();
    waiting = view.adopting() || unconnected || awaitsStoredPaths(view.fabric());
    measuring = !waiting && !view.measured();
    if (!waiting) {
      show(view, settings);
    }
    releaseEdits();
  }

  private void show(View view, Settings settings) {
    Fabric fabric = view.fabric();
    List<Object> seen = List.of(fabric, view.measured(), settings.lsps(), settings.demands());
    boolean busy = !wanted.lsps().isEmpty() || !wanted.problems().isEmpty();
    if (!seen.equals(reviewed) || readings.isPresent() || (busy && now.compareTo(reviewDue) >= 0)) {
      if (!seen.equals(reviewed)) {
        shownFabric = Optional.of(fabric);
        checkMtus();
        shown++;
      }
      reviewed = seen;
      reviewDue = now.plus(REVIEW_PERIOD);
      post(view, settings.lspsWithProfile());
    }
  }

  /**
   * Empty switches tell nothing of those yet to connect, but the stored paths do. Switches with
   * rules have been waited for by discovery.
   */
  private boolean awaitsStoredPaths(Fabric fabric) {
    if (adopted || !reviewed.isEmpty()) {
      return false;
    }
    Duration first = firstSwitchAt.orElse(now);
    firstSwitchAt = Optional.of(first);
    boolean loading = !wanted.opened() && wanted.problems().isEmpty();
    return now.compareTo(first.plus(COLD_START)) < 0
        && (loading
            || wanted.lsps().values().stream()
                .flatMap(lsp -> lsp.directions().stream())
                .flatMap(direction -> direction.paths().stream())
                .anyMatch(path -> path.route(fabric).isEmpty()));
  }

  /**
   * Only the latest review runs, and readings count only for the paths that they were measured on.
   */
  private void post(View view, LspSettings settings) {
    Optional<Readings> measured = readings;
    long revision = confirmed.revision();
    Duration time = now;
    readings = Optional.empty();
    long showing = shown;
    Runnable review =
        () -> {
          manager.review(
              view.fabric(),
              view.measured(),
              settings,
              measured.filter(any -> manager.state().revision() == revision),
              time);
          scheduler.execute(() -> seen(showing));
        };
    if (nextReview.getAndSet(review) == null) {
      scheduler.keep(() -> requireNonNull(nextReview.getAndSet(null)).run());
    }
  }

  private void seen(long showing) {
    if (showing != seenByManager) {
      seenByManager = showing;
      onChange.run();
    }
  }

  /** Whether the LSP manager has answered the latest change of the network. */
  public boolean isSettled() {
    return !waiting && seenByManager == shown;
  }

  private void checkMtus() {
    List<String> before = mtuProblems;
    mtuProblems =
        shownFabric.filter(fabric -> !fabric.limits().linkMtus().isEmpty()).stream()
            .flatMap(
                fabric ->
                    wanted.lsps().values().stream()
                        .flatMap(lsp -> lsp.mtuWarnings(fabric).stream()))
            .distinct()
            .sorted()
            .collect(toImmutableList());
    events.addProblems(before, mtuProblems);
  }

  /** Answers the edits that need wait no longer. The snapshot must already show what they did. */
  public void answer() {
    for (Waiter waiter : List.copyOf(waiters)) {
      if (waiter.revision < 0
          || confirmed.revision() >= waiter.revision
          || now.compareTo(waiter.deadline) >= 0) {
        waiters.remove(waiter);
        waiter.answer.run();
      }
    }
  }

  /** Says that the switches hold these LSPs. */
  public void confirm(LspState installed, Network over) {
    if (!over.equals(network)
        || (installed.revision() != confirmed.revision()
            && installed.lsps().values().stream().anyMatch(this::hasMoved))) {
      window.restart(now);
    }
    heads =
        installed.lsps().values().stream()
            .flatMap(lsp -> lsp.directions().stream())
            .filter(UnidirectionalLsp::isCarried)
            .flatMap(direction -> Stream.of(direction.ingress(), direction.egress()))
            .collect(Collectors.groupingBy(End::dpid, Collectors.counting()));
    confirmed = installed;
    network = over;
  }

  /** The number of unidirectional LSPs that each switch is the head or the tail of. */
  public Map<Dpid, Long> heads() {
    return heads;
  }

  /**
   * Takes in a round of counters. Links are judged twice per monitoring interval, each time on the
   * whole of the last one, and not until one has passed since an LSP was moved.
   */
  public void measure(
      Measurements measurements, Supplier<Map<SwitchPort, Double>> loads, Duration interval) {
    if (confirmed.lsps().isEmpty()) {
      rates = ImmutableMap.of();
      traffic = ImmutableMap.of();
      window.restart(now);
      return;
    }
    Duration length = interval.compareTo(FlowMeter.WINDOW) < 0 ? interval : FlowMeter.WINDOW;
    window.add(loads.get(), length, now);
    if (now.compareTo(readingsDue) < 0) {
      return;
    }
    rate(measurements, length.plusMillis(500));
    if (window.covers(interval, now)) {
      readingsDue = now.plus(interval.dividedBy(2));
      readings = Optional.of(Readings.of(window.means(), rates));
    }
  }

  private void rate(Measurements measurements, Duration within) {
    Map<Integer, LspRates> counted = new HashMap<>();
    Map<Integer, Double> loads = new HashMap<>();
    for (Lsp lsp : confirmed.lsps().values()) {
      for (UnidirectionalLsp direction :
          Iterables.filter(lsp.directions(), UnidirectionalLsp::isCarried)) {
        LspRates both =
            LspRates.of(
                measurements.rate(direction.ingress().dpid(), LspFlows.head(direction), within),
                measurements.rate(direction.egress().dpid(), LspFlows.tail(direction), within));
        counted.put(direction.id(), both);
        both.load(lsp.spec().rate() > 0).ifPresent(load -> loads.put(direction.id(), load));
      }
    }
    traffic = ImmutableMap.copyOf(counted);
    rates = ImmutableMap.copyOf(loads);
  }

  private boolean hasMoved(Lsp lsp) {
    Lsp was = confirmed.lsps().get(lsp.name());
    return was != null && !was.equals(lsp) && !was.hasWaysOf(lsp);
  }

  private void want(LspState state) {
    events.addProblems(wanted.problems(), state.problems());
    wanted = state;
    checkMtus();
    onChange.run();
  }

  private static final class Waiter {
    private final long revision;
    private final Duration deadline;
    private final Runnable answer;

    Waiter(long revision, Duration deadline, Runnable answer) {
      this.revision = revision;
      this.deadline = deadline;
      this.answer = answer;
    }
  }
}
