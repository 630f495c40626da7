package org.sidestep.engine.control.apply;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Backoff;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.pipeline.LspFlows;
import org.sidestep.engine.pipeline.OptionalRules;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The LSPs that cannot be given the rules that they should have, because a switch has refused those
 * or is unreachable. Each keeps the rules that it had, or has none, so that it holds up nothing
 * else. One that was refused is tried again after a pause that doubles.
 */
final class HeldLsps {
  private final Backoff pauses = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(8));
  private final SortedMap<String, Lsp> rejected = new TreeMap<>();
  private final Map<String, Lsp> fallbacks = new HashMap<>();
  private final SortedSet<String> waiting = new TreeSet<>();
  private LspState wanted = LspState.unopened();
  private LspState confirmed = LspState.unopened();
  private String cause = "";
  private boolean paused;
  private Optional<Duration> retryAt = Optional.empty();

  /**
   * Says that a switch has refused these flows of an update towards these LSPs. Returns whether any
   * is held for it.
   */
  boolean reject(
      Rejection rejection, List<Flow> flows, LspState tried, Map<Dpid, SwitchRules> installed) {
    Dpid dpid = rejection.dpid();
    boolean any = false;
    for (Lsp lsp : tried.lsps().values()) {
      Lsp before = confirmed.lsps().get(lsp.name());
      // The rules that an earlier controller left may work, and would be lost.
      boolean adopted =
          before == null
              && lsp.directions().stream().anyMatch(direction -> isSelected(direction, installed));
      if (!adopted
          && touches(lsp, Set.of(dpid))
          && flows.stream().anyMatch(flow -> OptionalRules.serves(flow, dpid, lsp))) {
        rejected.put(lsp.name(), wanted.lsps().getOrDefault(lsp.name(), lsp));
        fallbacks.compute(lsp.name(), (name, last) -> lsp.equals(before) ? null : before);
        any = true;
      }
    }
    if (any) {
      cause = dpid.uri() + " refused: " + rejection.cause();
      paused = true;
    }
    return any;
  }

  /** Says that an update has run to its end. Only then does the pause start. */
  void confirm(LspState installed, Duration now) {
    confirmed = installed;
    rejected.values().removeIf(lsp -> lsp.equals(installed.lsps().get(lsp.name())));
    if (paused && retryAt.isEmpty()) {
      retryAt = Optional.of(now.plus(pauses.next()));
    }
  }

  /** Forgets refusals of LSPs that have since changed, and ends a pause that is over. */
  void review(LspState latest, Set<Dpid> unreachable, Duration now) {
    wanted = latest;
    rejected.values().removeIf(lsp -> !lsp.equals(wanted.lsps().get(lsp.name())));
    fallbacks.keySet().retainAll(rejected.keySet());
    if (rejected.isEmpty()) {
      pauses.reset();
    }
    if (rejected.isEmpty() || retryAt.filter(time -> now.compareTo(time) >= 0).isPresent()) {
      paused = false;
      retryAt = Optional.empty();
    }
    waiting.clear();
    for (String name :
        unreachable.isEmpty()
            ? Set.<String>of()
            : Sets.union(wanted.lsps().keySet(), confirmed.lsps().keySet())) {
      Lsp next = wanted.lsps().get(name);
      Lsp last = confirmed.lsps().get(name);
      if (!Objects.equals(next, last)
          && (touches(next, unreachable) || startsAt(last, unreachable))) {
        waiting.add(name);
      }
    }
  }

  /** As much of the wanted LSPs as the switches can be given now. */
  LspState attainable(LspState latest) {
    if (waiting.isEmpty() && !paused) {
      return latest;
    }
    SortedMap<String, Lsp> lsps = new TreeMap<>(latest.lsps());
    if (paused) {
      rejected.keySet().forEach(name -> lsps.compute(name, (key, any) -> fallbacks.get(name)));
    }
    waiting.forEach(name -> lsps.compute(name, (key, any) -> confirmed.lsps().get(name)));
    return latest.with(lsps);
  }

  /** These LSPs less those that pass a switch which takes no labels, and can be taken off it. */
  static LspState clearOf(LspState lsps, FabricLimits limits) {
    Set<Dpid> closed =
        Sets.filter(limits.refused().keySet(), dpid -> !limits.takes(dpid, Feature.MPLS));
    return lsps.with(
        Maps.filterValues(
            lsps.lsps(), lsp -> !touches(lsp, closed) || startsAt(lsp, limits.unreachable())));
  }

  /** Whether some LSP is kept on paths that it should have left. */
  boolean keepsOldPaths() {
    return !fallbacks.isEmpty() || waiting.stream().anyMatch(confirmed.lsps()::containsKey);
  }

  /** Whether LSPs that were refused before are being tried again. */
  boolean isRetrying() {
    return !paused && !rejected.isEmpty();
  }

  Optional<String> refusal() {
    return rejected.isEmpty()
        ? Optional.empty()
        : Optional.of(subject(rejected.keySet()) + " not installed, as " + cause);
  }

  Optional<String> delay() {
    return waiting.isEmpty()
        ? Optional.empty()
        : Optional.of(subject(waiting) + " left unchanged until an unreachable switch is back");
  }

  private static String subject(Set<String> names) {
    return names.size() == 1
        ? "LSP " + names.iterator().next() + " is"
        : names.size() + " LSPs are";
  }

  private static boolean touches(@Nullable Lsp lsp, Set<Dpid> switches) {
    return lsp != null
        && lsp.directions().stream()
            .filter(UnidirectionalLsp::isCarried)
            .flatMap(direction -> direction.paths().stream())
            .flatMap(path -> path.spans().stream())
            .anyMatch(
                span ->
                    switches.contains(span.from().dpid()) || switches.contains(span.to().dpid()));
  }

  private static boolean startsAt(@Nullable Lsp lsp, Set<Dpid> switches) {
    return lsp != null
        && lsp.directions().stream()
            .anyMatch(
                direction ->
                    direction.isCarried() && switches.contains(direction.ingress().dpid()));
  }

  /** A head that is away may well be selecting packets. */
  private static boolean isSelected(UnidirectionalLsp direction, Map<Dpid, SwitchRules> installed) {
    SwitchRules rules = installed.get(direction.ingress().dpid());
    return rules == null || LspFlows.selects(rules, direction);
  }
}
