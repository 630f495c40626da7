package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.math.LongMath;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Sends each LSP's packet through the rules, in the intact network and with each link, transit
 * switch and shared-risk group that it meets failed. It must follow its stated path with labels,
 * pass a meter at its rate, and survive what it is said to. Adding up where those packets go then
 * shows, without asking the ledger, whether any one failure would overbook a link.
 */
public final class LspVerifier {
  private final SimulatedNetwork switches;
  private final Fabric fabric;
  private final Network network;
  private final Map<Dpid, SwitchRules> rules;
  private final Map<String, Set<Integer>> failures = new LinkedHashMap<>();
  private final ListMultimap<Integer, String> failuresOfLink = ArrayListMultimap.create();
  private final long[] intactLoad;
  private final Map<String, Map<Integer, Long>> extraLoad = new LinkedHashMap<>();
  private final List<String> violations = new ArrayList<>();
  private long cases;

  private LspVerifier(SimulatedNetwork switches) {
    this.switches = switches;
    rules = switches.rules();
    fabric = switches.fabric();
    network = fabric.network();
    intactLoad = new long[2 * network.linkCount()];
    for (int index = 0; index < network.linkCount(); index++) {
      Link link = network.links().get(index);
      List<String> names =
          Lists.newArrayList(
              "link " + link.id(), "switch " + link.source(), "switch " + link.target());
      link.srlgs().forEach(group -> names.add("shared-risk group " + group));
      for (String name : names) {
        failures.computeIfAbsent(name, key -> new TreeSet<>()).add(index);
        failuresOfLink.put(index, name);
      }
    }
  }

  /** {@code withFailures} is false to check only the intact network. */
  public static Result verify(
      SimulatedNetwork switches, List<LspClaim> claims, boolean withFailures) {
    LspVerifier verifier = new LspVerifier(switches);
    claims.forEach(claim -> verifier.check(claim, withFailures));
    verifier.checkLoads(
        "in the intact network",
        Maps.toMap(IntStream.range(0, verifier.intactLoad.length).iterator(), arc -> 0L));
    verifier.extraLoad.forEach(
        (failure, extra) ->
            verifier.checkLoads(
                "with " + failure + " down", Maps.filterValues(extra, load -> load > 0)));
    return new AutoValue_LspVerifier_Result(
        claims.size(), verifier.cases, ImmutableList.copyOf(verifier.violations));
  }

  private void check(LspClaim claim, boolean withFailures) {
    Trace intact = trace(claim, Set.of());
    List<Hop.Output> onLinks = onLinks(intact);
    if (intact.outcome() != Outcome.DELIVERED) {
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
      Set<String> met =
          arcs.stream()
              .flatMap(arc -> failuresOfLink.get(Network.linkOf(arc)).stream())
              .collect(Collectors.toCollection(LinkedHashSet::new));
      met.removeAll(
          List.of("switch " + intact.path().get(0), "switch " + Iterables.getLast(intact.path())));
      met.forEach(failure -> check(claim, failure, arcs));
    }
  }

  private void check(LspClaim claim, String failure, Set<Integer> intactArcs) {
    Set<Integer> links = requireNonNull(failures.get(failure));
    Trace trace = trace(claim, links);
    boolean dropped =
        trace.outcome() == Outcome.BLACK_HOLE || trace.outcome() == Outcome.PARTITIONED;
    if (trace.outcome() != Outcome.DELIVERED && !(dropped && claim.exposed().contains(links))) {
      violate(claim, "is not delivered (" + name(trace.outcome()) + ") with " + failure + " down");
    }
    Map<Integer, Long> extra = extraLoad.computeIfAbsent(failure, key -> new TreeMap<>());
    for (int arc : Sets.difference(reservedArcs(trace), intactArcs)) {
      extra.merge(arc, dropped ? 0 : claim.rate(), Long::sum);
    }
  }

  private Trace trace(LspClaim claim, Set<Integer> failedLinks) {
    cases++;
    return switches.trace(claim.from(), claim.packet(), Optional.of(claim.to()), failedLinks);
  }

  private List<Hop.Output> onLinks(Trace trace) {
    return trace.hops().stream()
        .flatMap(hop -> hop.outputs().stream())
        .filter(out -> fabric.arc(out.port()) != Network.NONE)
        .collect(toImmutableList());
  }

  /** Packets on their way back have a tag, and no reservation. */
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
