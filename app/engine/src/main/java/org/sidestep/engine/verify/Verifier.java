package org.sidestep.engine.verify;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.math.LongMath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;

/**
 * Sends a packet between every ordered pair of hosts under every combination of up to so many
 * failures of a protection's set, and a broadcast from every edge port of the intact network. Where
 * rules tell flows apart by protocol or port, as congestion detours do, each pair sends one packet
 * of each kind.
 *
 * <p>A loop or a misdelivery is always a violation. A black hole is one unless two failures meet.
 *
 * <p>A failure cannot affect a packet that neither crosses its links nor meets a group that watches
 * one. So only the failures that a walk depends on are walked, and the others count with its
 * outcome. Destinations are checked in parallel; the result does not depend on timing.
 */
public final class Verifier {
  public static final int MAX_TRACES = 1000;

  public static final int MAX_FAILURES = 2;
  private static final int BATCH = 16;

  /** One source sends to so many in a row, while the rules near it are in the processor's cache. */
  private static final int TARGETS_AT_ONCE = 8;

  /** Broadcasts share most of their hops, at the price of remembering them. */
  private static final int BROADCASTS_PER_WALKER = 64;

  private final SimulatedNetwork network;
  private final FailureSet set;
  private final int failures;
  private final int traceBudget;
  private final long[] outcomes = new long[Outcome.values().length];
  private final List<Trace> violations = new ArrayList<>();
  private long pairs;
  private long violationCount;

  private Verifier(SimulatedNetwork network, FailureSet set, int failures, int traceBudget) {
    this.set = set;
    this.network = network;
    this.failures = failures;
    this.traceBudget = traceBudget;
  }

  /** Verifies under failures of links. */
  public static Verification verify(SimulatedNetwork network, int failures) {
    return verify(network, Protection.LINK, failures);
  }

  /** Refuses a number of failures that is not 0, 1 or 2. */
  public static Verification verify(SimulatedNetwork network, Protection protection, int failures) {
    if (failures < 0 || failures > MAX_FAILURES) {
      throw new InvalidInputException("failures must be 0, 1 or 2, not " + failures);
    }
    Network graph = network.fabric().network();
    FailureSet set = new FailureSet(graph, protection.failures(graph));
    List<Function<Supplier<Verifier>, List<Verifier>>> checks = new ArrayList<>();
    List<Transport> classes = network.trafficClasses();
    for (Transport transport : classes) {
      Lists.partition(network.fabric().hosts(), TARGETS_AT_ONCE)
          .forEach(hosts -> checks.add(parts -> checkUnicast(network, hosts, transport, parts)));
    }
    Iterables.partition(network.fabric().edgePorts(), BROADCASTS_PER_WALKER)
        .forEach(ports -> checks.add(parts -> List.of(parts.get().checkBroadcastsFrom(ports))));
    Verifier total = new Verifier(network, set, failures, MAX_TRACES);
    for (List<Function<Supplier<Verifier>, List<Verifier>>> batch :
        Lists.partition(checks, BATCH)) {
      int budget = MAX_TRACES - total.violations.size();
      batch.parallelStream()
          .map(check -> check.apply(() -> new Verifier(network, set, failures, budget)))
          .forEachOrdered(parts -> parts.forEach(total::include));
    }
    return Verification.of(
        protection,
        failures,
        total.pairs / classes.size(),
        classes.size(),
        Maps.toMap(List.of(Outcome.values()), outcome -> total.outcomes[index(outcome)]),
        total.violationCount,
        ImmutableList.copyOf(total.violations));
  }

  /** Gives each target a part of its own, so that their violations stay in order. */
  private static List<Verifier> checkUnicast(
      SimulatedNetwork network, List<Host> targets, Transport transport, Supplier<Verifier> part) {
    List<Verifier> parts = new ArrayList<>();
    List<Walker> walkers = new ArrayList<>();
    while (parts.size() < targets.size()) {
      parts.add(part.get());
      walkers.add(new Walker(network, !network.coreReadsSource()));
    }
    for (Host source : network.fabric().hosts()) {
      for (int i = 0; i < targets.size(); i++) {
        parts.get(i).checkPair(walkers.get(i), source, targets.get(i), transport);
      }
    }
    return parts;
  }

  private void checkPair(Walker walker, Host source, Host target, Transport transport) {
    if (!source.location().equals(target.location())) {
      pairs++;
      Packet packet = Packet.of(source.mac(), target.mac(), List.of(), transport);
      Walker.Probe probe = walker.probe(source.location(), packet, Optional.of(target.location()));
      if (failures != 1 || !exploreQuickly(walker, probe)) {
        explore(walker, probe, new int[0], new BitSet(), failures);
      }
    }
  }

  private Verifier checkBroadcastsFrom(List<SwitchPort> ports) {
    Walker walker = new Walker(network, false);
    Packet packet = Packet.of(Packet.ANONYMOUS, Mac.broadcast(), List.of());
    for (SwitchPort port : ports) {
      explore(walker, walker.probe(port, packet, Optional.empty()), new int[0], new BitSet(), 0);
    }
    return this;
  }

  /**
   * Counts each case that is made of {@code failed} and up to {@code more} failures that are not
   * {@code decided}.
   */
  private void explore(Walker walker, Walker.Probe probe, int[] failed, BitSet decided, int more) {
    Failure failure = set.all(failed);
    Outcome outcome = walker.walk(probe, failure);
    int idle = set.size() - decided.cardinality();
    if (isViolation(outcome, failed.length)) {
      report(walker, probe, failure);
    } else if (more > 0) {
      BitSet relevant = walker.relevant(probe, set);
      relevant.andNot(decided);
      idle -= relevant.cardinality();
      BitSet settled = (BitSet) decided.clone();
      for (int next = relevant.nextSetBit(0); next >= 0; next = relevant.nextSetBit(next + 1)) {
        int[] extended = Arrays.copyOf(failed, failed.length + 1);
        extended[failed.length] = next;
        settled.set(next);
        explore(walker, probe, extended, settled, more - 1);
      }
    }
    for (int extra = 0; extra <= Math.min(more, idle); extra++) {
      outcomes[index(outcome)] += LongMath.binomial(idle, extra);
    }
  }

  /** Counts the cases of up to one failure, unless the packet needs a full exploration. */
  private boolean exploreQuickly(Walker walker, Walker.Probe probe) {
    BitSet violated = new BitSet(0);
    int[] others = {1 + set.size()};
    Outcome intact =
        walker.failEach(
            probe,
            set,
            (outcome, number) -> {
              others[0]--;
              outcomes[index(outcome)]++;
              if (isViolation(outcome, 1)) {
                violated.set(number);
              }
            });
    if (intact == null) {
      return false;
    }
    outcomes[index(intact)] += others[0];
    violated.stream().forEach(number -> report(walker, probe, set.get(number)));
    return true;
  }

  private void report(Walker walker, Walker.Probe probe, Failure failure) {
    violationCount++;
    if (violations.size() < traceBudget) {
      violations.add(walker.trace(probe, failure));
    }
  }

  private static boolean isViolation(Outcome outcome, int failures) {
    return outcome == Outcome.LOOP
        || outcome == Outcome.MISDELIVERED
        || (outcome == Outcome.BLACK_HOLE && failures <= 1);
  }

  @SuppressWarnings("EnumOrdinal") // Only counters that never leave this class rest on it.
  private static int index(Outcome outcome) {
    return outcome.ordinal();
  }

  private void include(Verifier part) {
    Arrays.setAll(outcomes, i -> outcomes[i] + part.outcomes[i]);
    pairs += part.pairs;
    violationCount += part.violationCount;
    part.violations.stream().limit(traceBudget - violations.size()).forEach(violations::add);
  }
}
