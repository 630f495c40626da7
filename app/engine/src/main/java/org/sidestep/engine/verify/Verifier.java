package org.sidestep.engine.verify;

import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;

/**
 * Sends full-size packets between every ordered pair of hosts under every combination of up to so
 * many failures of a protection's set, and floods packets from every edge port of the intact
 * network. Each sends one packet of every class that the rules on its path tell apart.
 *
 * <p>A loop or a misdelivery is always a violation. A black hole or a link that is too small is one
 * unless two failures meet.
 *
 * <p>Destinations are checked in parallel; the result does not depend on timing.
 */
public final class Verifier {
  public static final int MAX_TRACES = 1000;

  public static final int MAX_FAILURES = 2;
  private static final int BATCH = 16;

  /** One source sends to so many in a row, while the rules near it are in the processor's cache. */
  private static final int TARGETS_AT_ONCE = 8;

  /** Floods share most of their hops, at the price of remembering them. */
  private static final int FLOODS_AT_ONCE = 64;

  private final SimulatedNetwork network;
  private final List<Host> hosts;
  private final Protection protection;
  private final FailureSet set;
  private final int failures;
  private final @Nullable LspTraffic lsps;

  private Verifier(
      SimulatedNetwork network, Protection protection, int failures, @Nullable LspTraffic lsps) {
    if (failures < 0 || failures > MAX_FAILURES) {
      throw new InvalidInputException("failures must be 0, 1 or 2, not " + failures);
    }
    Network graph = network.fabric().network();
    this.network = network;
    this.hosts = network.fabric().hosts();
    this.protection = protection;
    this.set = new FailureSet(graph, protection.failures(graph));
    this.failures = failures;
    this.lsps = lsps;
  }

  /**
   * Verifies the fabric alone, and passes over any packet that its ingress switch labels. Refuses a
   * number of failures that is not 0, 1 or 2.
   */
  public static Verification verify(SimulatedNetwork network, Protection protection, int failures) {
    return new Verifier(network, protection, failures, null).run();
  }

  /**
   * Verifies all packets. One that takes one of these LSPs must fare as well as the LSP's own
   * packet does, which {@link LspVerifier} judges.
   */
  public static Verification verify(
      SimulatedNetwork network, Protection protection, int failures, List<LspClaim> lsps) {
    return new Verifier(network, protection, failures, new LspTraffic(network, lsps)).run();
  }

  private Verification run() {
    List<IntFunction<List<Findings>>> checks = new ArrayList<>();
    for (List<Host> targets : Lists.partition(hosts, TARGETS_AT_ONCE)) {
      checks.add(traces -> checkUnicast(targets, traces));
    }
    for (List<SwitchPort> ports :
        Iterables.partition(network.fabric().edgePorts(), FLOODS_AT_ONCE)) {
      checks.add(traces -> List.of(checkFloods(ports, traces)));
    }
    Findings total = new Findings(MAX_TRACES);
    for (List<IntFunction<List<Findings>>> batch : Lists.partition(checks, BATCH)) {
      int traces = total.tracesLeft();
      batch.parallelStream()
          .map(check -> check.apply(traces))
          .forEachOrdered(parts -> parts.forEach(total::include));
    }
    return total.result(protection, failures, set);
  }

  /** Gives each target findings of its own, so that their violations stay in order. */
  private List<Findings> checkUnicast(List<Host> targets, int traces) {
    Classifier classifier = new Classifier(HeaderSpace.betweenHosts());
    List<ClassSearch> searches = new ArrayList<>();
    List<Findings> parts = new ArrayList<>();
    while (parts.size() < targets.size()) {
      Findings part = new Findings(traces);
      parts.add(part);
      searches.add(new ClassSearch(network, set, lsps, classifier, part));
    }
    for (Host source : hosts) {
      for (int i = 0; i < targets.size(); i++) {
        if (!source.location().equals(targets.get(i).location())) {
          searches.get(i).checkPair(source, targets.get(i), failures);
        }
      }
    }
    return parts;
  }

  private Findings checkFloods(List<SwitchPort> ports, int traces) {
    Findings findings = new Findings(traces);
    ClassSearch search =
        new ClassSearch(network, set, lsps, new Classifier(HeaderSpace.flooded(hosts)), findings);
    ListMultimap<SwitchPort, Host> byPort = Multimaps.index(hosts, Host::location);
    ports.forEach(port -> search.checkFloods(port, byPort.get(port)));
    return findings;
  }
}
