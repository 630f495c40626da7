package org.sidestep.engine.control.decide;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayDeque;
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
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.LoopContext;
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
 * The control thread's side of the LSPs. It feeds the LSP manager, which has a thread of its own.
 */
public final class LspLoop {
  private static final Duration REVIEW_PERIOD = Duration.ofMillis(500);

  /** How long after the first switch the links of the stored paths are awaited. */
  private static final Duration COLD_START = Duration.ofSeconds(12);

  /** How long an edit waits for the links' MTUs, so that it can choose paths that fit. */
  private static final Duration MEASURING = Duration.ofSeconds(3);

  private final LoopContext loop;
  private final LspManager manager;
  private final LoadWindow window = new LoadWindow();
  private final AtomicReference<Runnable> nextReview = new AtomicReference<>();
  private final OperatorChanges changes;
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
  private Optional<Duration> firstSwitchAt = Optional.empty();
  private Duration reviewDue = Duration.ZERO;
  private Duration readingsDue = Duration.ZERO;
  private Network network = Network.builder().build();
  private boolean adopted;
  private boolean waiting;
  private boolean measuring;
  private long shown;
  private long seenByManager;

  LspLoop(LoopContext loop, Store store, OperatorChanges changes) {
    this.loop = loop;
    this.changes = changes;
    manager =
        new LspManager(
            store,
            state -> loop.scheduler().execute(() -> want(state)),
            line -> loop.events().add(Event.Kind.LSP, line));
  }

  void start() {
    loop.scheduler().keep(manager::open);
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
    Runnable making = () -> changes.submit(() -> make(edit, dryRun), answer);
    loop.scheduler()
        .execute(
            () -> {
              heldEdits.add(
                  Map.entry(edit.mayPlace() ? loop.now().plus(MEASURING) : loop.now(), making));
              releaseEdits();
            });
    return answer;
  }

  /** For the store's thread. A dry run or a refused edit has nothing to wait for. */
  private OperatorChanges.Outcome<EditResult> make(Edit edit, boolean dryRun) {
    EditResult result = manager.edit(edit, dryRun);
    long revision = dryRun || result.refused().isPresent() ? 0 : manager.state().revision();
    return overdue ->
        Optional.of(result).filter(any -> overdue || confirmed.revision() >= revision);
  }

  /**
   * Hands edits to the LSP manager in their order, once the links are measured or their time is up.
   */
  private void releaseEdits() {
    while (!heldEdits.isEmpty()
        && (!measuring || loop.now().compareTo(heldEdits.element().getKey()) >= 0)) {
      heldEdits.remove().getValue().run();
    }
  }

  /**
   * Has the LSP manager look at the network if that is due. A network that is still being
   * discovered is not shown to it.
   */
  void review(View view, Settings settings) {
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
    if (!seen.equals(reviewed)
        || readings.isPresent()
        || (busy && loop.now().compareTo(reviewDue) >= 0)) {
      if (!seen.equals(reviewed)) {
        shownFabric = Optional.of(fabric);
        checkMtus();
        shown++;
      }
      reviewed = seen;
      reviewDue = loop.now().plus(REVIEW_PERIOD);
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
    Duration first = firstSwitchAt.orElse(loop.now());
    firstSwitchAt = Optional.of(first);
    boolean loading = !wanted.opened() && wanted.problems().isEmpty();
    return loop.now().compareTo(first.plus(COLD_START)) < 0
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
    Duration time = loop.now();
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
          loop.scheduler().execute(() -> seen(showing));
        };
    if (nextReview.getAndSet(review) == null) {
      loop.scheduler().keep(() -> requireNonNull(nextReview.getAndSet(null)).run());
    }
  }

  private void seen(long showing) {
    if (showing != seenByManager) {
      seenByManager = showing;
      loop.proceed();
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
    loop.events().addProblems(before, mtuProblems);
  }

  /** Says that the switches hold these LSPs. */
  void confirm(LspState installed, Network over) {
    if (!over.equals(network)
        || (installed.revision() != confirmed.revision()
            && installed.lsps().values().stream().anyMatch(this::hasMoved))) {
      window.restart(loop.now());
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
  Map<Dpid, Long> heads() {
    return heads;
  }

  /**
   * Takes in a round of counters. Links are judged twice per monitoring interval, each time on the
   * whole of the last one, and not until one has passed since an LSP was moved.
   */
  void measure(
      Measurements measurements, Supplier<Map<SwitchPort, Double>> loads, Duration interval) {
    if (confirmed.lsps().isEmpty()) {
      rates = ImmutableMap.of();
      traffic = ImmutableMap.of();
      window.restart(loop.now());
      return;
    }
    Duration length = interval.compareTo(FlowMeter.WINDOW) < 0 ? interval : FlowMeter.WINDOW;
    window.add(loads.get(), length, loop.now());
    if (loop.now().compareTo(readingsDue) < 0) {
      return;
    }
    rate(measurements, length.plusMillis(500));
    if (window.covers(interval, loop.now())) {
      readingsDue = loop.now().plus(interval.dividedBy(2));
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
    return was != null && !was.equals(lsp) && !was.hasPathsOf(lsp);
  }

  private void want(LspState state) {
    loop.events().addProblems(wanted.problems(), state.problems());
    wanted = state;
    checkMtus();
    loop.proceed();
  }
}
