package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.math.LongMath;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Sends each LSP's packet through the rules, in the intact network and with each link, transit
 * switch and shared-risk group that it meets failed. It must follow its stated path with labels,
 * pass a meter at its rate, fit its links, and survive what it is said to. Adding up where those
 * packets go then shows, without asking the ledger, whether any one failure would overbook a link.
 */
public final class LspVerifier {
  private final SimulatedNetwork switches;
  private final Fabric fabric;
  private final Network network;
  private final Map<Dpid, SwitchRules> rules;
  private final FailureSet failures;
  private final long[] intactLoad;
  private final Map<Integer, Map<Integer, Long>> extraLoad = new LinkedHashMap<>();
  private final List<String> violations = new ArrayList<>();
  private long cases;

  private LspVerifier(SimulatedNetwork switches) {
    this.switches = switches;
    rules = switches.rules();
    fabric = switches.fabric();
    network = fabric.network();
    intactLoad = new long[2 * network.linkCount()];
    failures =
        new FailureSet(
            network,
            ImmutableSet.copyOf(
                    Iterables.concat(
                        Protection.NODE.failures(network), Protection.SRLG.failures(network)))
                .asList());
  }

  /** {@code withFailures} is false to check only the intact network. */
  public static Result verify(
      SimulatedNetwork switches, List<LspClaim> claims, boolean withFailures) {
    LspVerifier verifier = new LspVerifier(switches.withoutPolicy());
    claims.forEach(claim -> verifier.check(claim, withFailures));
    verifier.checkLoads(
        "in the intact network",
        Maps.toMap(IntStream.range(0, verifier.intactLoad.length).iterator(), arc -> 0L));
    verifier.extraLoad.forEach(
        (number, extra) ->
            verifier.checkLoads(
                verifier.withDown(number), Maps.filterValues(extra, load -> load > 0)));
    return new AutoValue_LspVerifier_Result(
        claims.size(), verifier.cases, ImmutableList.copyOf(verifier.violations));
  }

  private void check(LspClaim claim, boolean withFailures) {
    Trace intact = trace(claim, Failure.none());
    List<Hop.Output> onLinks = onLinks(intact);
    if (intact.oversize().isPresent()) {
      violate(claim, "loses its largest packets: " + intact.oversize().get());
      return;
    } else if (intact.outcome() != Outcome.DELIVERED) {
      violate(
          claim,
          "is not delivered ("
              + name(intact.outcome())
              + ") on "
              + String.join(" > ", intact.path()));
      return;
    } else if (!Lists.transform(onLinks, Hop.Output::port).equals(claim.path())
        || onLinks.stream().anyMatch(out -> out.packet().labels().isEmpty())) {
      violate(
          claim,
          "does not ride labels along its stated path, but goes "
              + String.join(" > ", intact.path()));
      return;
    } else if (claim.rate() > 0 && !isMetered(claim, intact.hops().get(0))) {
      violate(claim, "passes no meter at its rate");
    }
    Set<Integer> arcs = reservedArcs(intact);
    arcs.forEach(arc -> intactLoad[arc] += claim.rate());
    if (withFailures) {
      int head = fabric.node(claim.from().dpid());
      int tail = fabric.node(claim.to().dpid());
      arcs.stream()
          .flatMapToInt(arc -> Arrays.stream(failures.ofLink(Network.linkOf(arc))))
          .distinct()
          .filter(number -> number != failures.ofNode(head) && number != failures.ofNode(tail))
          .forEach(number -> check(claim, number, arcs));
    }
  }

  private void check(LspClaim claim, int number, Set<Integer> intactArcs) {
    Failure failure = failures.get(number);
    Set<Integer> links = failure.links().boxed().collect(toImmutableSet());
    Trace trace = trace(claim, failure);
    boolean dropped =
        trace.outcome() == Outcome.BLACK_HOLE || trace.outcome() == Outcome.PARTITIONED;
    boolean exposed = claim.exposed().contains(links);
    if (trace.oversize().isPresent()) {
      if (!exposed) {
        violate(
            claim, "loses its largest packets " + withDown(number) + ": " + trace.oversize().get());
      }
    } else if (trace.outcome() != Outcome.DELIVERED && !(dropped && exposed)) {
      violate(claim, "is not delivered (" + name(trace.outcome()) + ") " + withDown(number));
    }
    Map<Integer, Long> extra = extraLoad.computeIfAbsent(number, key -> new TreeMap<>());
    for (int arc : Sets.difference(reservedArcs(trace), intactArcs)) {
      extra.merge(arc, dropped ? 0 : claim.rate(), Long::sum);
    }
  }

  /** The links come first among the failures, then the switches, then the groups. */
  private String withDown(int number) {
    String name = failures.get(number).name();
    if (number < network.linkCount()) {
      return "with link " + name + " down";
    }
    return number < network.linkCount() + network.nodeCount()
        ? "with switch " + name.substring(Failure.NODE_PREFIX.length()) + " down"
        : "with shared-risk group " + name.substring(Failure.GROUP_PREFIX.length()) + " down";
  }

  private Trace trace(LspClaim claim, Failure failure) {
    cases++;
    return switches.trace(
        claim.from(), claim.packet(), Optional.of(claim.to()), failure, claim.packetSize());
  }

  private List<Hop.Output> onLinks(Trace trace) {
    return trace.hops().stream()
        .flatMap(hop -> hop.outputs().stream())
        .filter(out -> fabric.arc(out.port()) != Network.NONE)
        .collect(toImmutableList());
  }

  /** Packets on the reverse path have a tag, and no reservation. */
  private Set<Integer> reservedArcs(Trace trace) {
    return onLinks(trace).stream()
        .filter(out -> out.tags().isEmpty())
        .map(out -> fabric.arc(out.port()))
        .collect(toImmutableSet());
  }

  private boolean isMetered(LspClaim claim, Hop head) {
    Map<Integer, Meter> meters = requireNonNull(rules.get(head.in().dpid())).meters();
    return head.flows().stream()
        .flatMapToInt(flow -> flow.meter().stream())
        .anyMatch(
            id ->
                requireNonNull(meters.get(id)).kilobitsPerSecond()
                    == LongMath.divide(claim.rate(), 1000, RoundingMode.UP));
  }

  private void checkLoads(String when, Map<Integer, Long> extra) {
    extra.forEach(
        (arc, more) -> {
          double load = (double) (intactLoad[arc] + more);
          if (load > network.capacity(arc)) {
            violations.add(
                when
                    + ", link "
                    + network.links().get(Network.linkOf(arc)).id()
                    + " from "
                    + network.nodes().get(network.tail(arc)).id()
                    + " is promised "
                    + Bandwidth.ofBitsPerSecond(load)
                    + " of its "
                    + Bandwidth.ofBitsPerSecond(network.capacity(arc)));
          }
        });
  }

  private void violate(LspClaim claim, String how) {
    violations.add("LSP " + claim.name() + " " + how);
  }

  private static String name(Outcome outcome) {
    return outcome.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  /** What was found. */
  @AutoValue
  public abstract static class Result {
    /** How many directions of LSPs were checked. */
    public abstract int checked();

    public abstract long cases();

    /** One line each. */
    public abstract ImmutableList<String> violations();
  }
}
