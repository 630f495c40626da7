package org.sidestep.cli.bench;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Stopwatch;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.lang.management.MemoryUsage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.sidestep.embedded.FileStore;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.Selector;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.store.Store;
import org.sidestep.planner.generate.GrowthModel;

/**
 * The child process of the capacity benchmark: a real controller with a store on disk, through a
 * start, LSPs, a cut, an audit and a restart.
 */
final class CapacityRun {
  private static final Duration PATIENCE = Duration.ofMinutes(10);
  private static final Duration POLL = Duration.ofMillis(5);
  private static final Bandwidth LSP_RATE = Bandwidth.ofBitsPerSecond(1e6);
  private static final double GIGABYTE = 1 << 30;

  private final BenchmarkReport report = new BenchmarkReport();
  private final Random random = new Random(1);
  private final Fabric wiring;
  private final IdleSwitches switches;
  private final Store store;
  private final Settings settings;
  private Controller controller;

  private CapacityRun(int size, Duration auditPeriod, Store store) {
    this.store = store;
    wiring = Fabric.conventional(GrowthModel.WAXMAN.grow(size, random));
    switches = new IdleSwitches(wiring);
    settings =
        Settings.builder()
            .inventory(Inventory.of(wiring.network()))
            .auditPeriod(auditPeriod)
            .build();
    controller = newController();
  }

  /**
   * Takes the numbers of switches and of LSPs, the audit period, a state directory, and the file
   * for the figures.
   */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    try (FileStore store = FileStore.open(Path.of(arguments[3]))) {
      CapacityRun run =
          new CapacityRun(Integer.parseInt(arguments[0]), Duration.parse(arguments[2]), store);
      run.measure(Integer.parseInt(arguments[1]));
      new ObjectMapper().writeValue(Path.of(arguments[4]).toFile(), run.report);
    }
  }

  private Controller newController() {

    return new Controller(switches, settings, Scheduler.threads(), store);
  }

  private void measure(int lsps) throws InterruptedException {
    int links = wiring.network().linkCount();
    time("First convergence, " + wiring.network(), controller::start, now -> holds(now, links, 0));
    List<LspSpec> specs = IntStream.range(1, lsps).mapToObj(this::spec).collect(toImmutableList());
    time(
        "Admitting and installing " + specs.size() + " LSPs",
        () -> edit(Edit.apply(specs)),
        now -> holds(now, links, lsps - 1));
    time("One LSP more", () -> edit(Edit.add(spec(lsps))), now -> holds(now, links, lsps));
    time(
        "One host more",
        () -> {
          switches.addHost();
          controller.refresh();
        },
        now -> holds(now, links, lsps));
    report.add("Rules in all switches", (double) switches.ruleCount(), "");

    long changed = controller.snapshot().rulesChanged();
    int busiest = busiestLink();
    time(
        "Cut of the link with most LSPs, to full protection",
        () -> {
          switches.cut(busiest);
          controller.refresh();
        },
        now -> holds(now, links - 1, lsps));
    report.add(
        "Rules changed by it", (double) (controller.snapshot().rulesChanged() - changed), "");

    long rules = switches.ruleCount();
    time(
        "Audit of all switches, repairing one that lost its flows",
        () -> {
          switches.wipeFlows(wiring.dpid(random.nextInt(wiring.network().nodeCount())));
          switches.forgetReads();
        },
        now -> switches.allRead() && switches.ruleCount() == rules && holds(now, links - 1, lsps));
    weigh("Live heap, with the switches' own");

    controller.close();
    controller = newController();
    time("Restart", controller::start, now -> holds(now, links - 1, lsps));
    report.addAtMost("Rules changed by it", (double) controller.snapshot().rulesChanged(), "", 0);
    weigh("Live heap after it");
    controller.close();
    new SpotCheck(controller.snapshot(), switches.rules()).addTo(report, random);
  }

  /** A guaranteed, protected LSP for one UDP port between two random hosts. */
  private LspSpec spec(int number) {
    int count = wiring.network().nodeCount();
    int from = random.nextInt(count);
    int to = (from + 1 + random.nextInt(count - 1)) % count;
    Selector selector =
        Selector.of(
            IpPrefix.parse(IdleSwitches.address(from)),
            IpPrefix.parse(IdleSwitches.address(to)),
            Map.of(Field.IP_PROTO, Protocols.UDP, Field.L4_DST, number));
    return LspSpec.builder("lsp-" + number, selector).bandwidth(Optional.of(LSP_RATE)).build();
  }

  private void edit(Edit edit) {
    EditResult result = controller.edit(edit, false).join();
    checkState(result.refused().isEmpty(), "refused: %s", result.refused());
  }

  private int busiestLink() {
    Multiset<Integer> uses = HashMultiset.create();
    controller.snapshot().lsps().confirmed().values().stream()
        .flatMap(lsp -> lsp.directions().get(0).taken().stream())
        .forEach(span -> uses.add(Network.linkOf(wiring.arc(span.from()))));
    return Collections.max(uses.elementSet(), Comparator.comparingInt(uses::count));
  }

  /** Whether the switches have confirmed the rules for all hosts, and so many links and LSPs. */
  private boolean holds(Snapshot snapshot, int links, int lsps) {
    Fabric fabric = snapshot.view().fabric();
    return snapshot.state() == Snapshot.State.CONVERGED
        && fabric.hosts().size() == switches.hostCount()
        && fabric.network().linkCount() == links
        && snapshot.lsps().confirmed().size() == lsps;
  }

  private void time(String measure, Runnable action, Predicate<Snapshot> done)
      throws InterruptedException {
    Stopwatch watch = Stopwatch.createStarted();
    action.run();
    while (!done.test(controller.snapshot())) {
      checkState(
          watch.elapsed(TimeUnit.SECONDS) < PATIENCE.toSeconds(),
          "%s did not end: %s",
          measure,
          controller.snapshot().problems());
      Thread.sleep(POLL.toMillis());
    }
    double seconds = (double) watch.elapsed(TimeUnit.MILLISECONDS) / 1000;
    report.add(measure, seconds, "s");
    System.err.println("sidestep: capacity: " + measure + ": " + seconds + " s");
  }

  private void weigh(String measure) {
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    MemoryUsage heap = memory.getHeapMemoryUsage();
    // A heap that is any fuller leaves an update and the collector too little room.
    double half = (double) heap.getMax() / 2;
    report.addAtMost(measure, (double) heap.getUsed() / GIGABYTE, "GB", half / GIGABYTE);
  }
}
