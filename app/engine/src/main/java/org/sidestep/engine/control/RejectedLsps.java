package org.sidestep.engine.control;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sidestep.engine.lsp.Leg;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.LspFlows;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The LSPs that carry nothing yet, and whose rules a switch has refused: one without meters, say,
 * or with a full table. They are left out of the updates, so that they hold up nothing else, and
 * are tried again after a pause that doubles.
 */
final class RejectedLsps {
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final int MAX_DOUBLINGS = 3;

  private final SortedMap<String, Lsp> lsps = new TreeMap<>();
  private String cause = "";
  private int attempts;
  private boolean leftOut;
  private Optional<Duration> retryAt = Optional.empty();

  /** Says that a switch has refused a step of the update towards these LSPs. */
  void note(Dpid dpid, String why, LspState wanted, Map<Dpid, SwitchRules> installed) {
    for (Lsp lsp : wanted.lsps().values()) {
      if (touches(lsp, dpid) && lsp.legs().stream().noneMatch(leg -> isSelected(leg, installed))) {
        lsps.put(lsp.name(), lsp);
        cause = dpid.uri() + " refused: " + why;
        attempts += leftOut ? 0 : 1;
        leftOut = true;
      }
    }
  }

  /** Says that an update has run to its end. Only then does the pause start. */
  void confirm(LspState installed, Duration now) {
    lsps.keySet().removeAll(installed.lsps().keySet());
    if (leftOut && retryAt.isEmpty()) {
      retryAt =
          Optional.of(
              now.plus(FIRST_PAUSE.multipliedBy(1L << Math.min(attempts - 1, MAX_DOUBLINGS))));
    }
  }

  /** Forgets those that have since been changed or removed, and ends a pause that is over. */
  void review(LspState wanted, Duration now) {
    lsps.values().removeIf(lsp -> !lsp.equals(wanted.lsps().get(lsp.name())));
    attempts = lsps.isEmpty() ? 0 : attempts;
    if (lsps.isEmpty() || retryAt.filter(time -> now.compareTo(time) >= 0).isPresent()) {
      leftOut = false;
      retryAt = Optional.empty();
    }
  }

  LspState without(LspState wanted) {
    return leftOut ? wanted.without(lsps.keySet()) : wanted;
  }

  /** Whether the last refusal was one of LSPs that had been refused before. */
  boolean isRepeat() {
    return leftOut && retryAt.isEmpty() && attempts > 1;
  }

  Optional<String> problem() {
    return lsps.isEmpty()
        ? Optional.empty()
        : Optional.of(
            (lsps.size() == 1 ? "LSP " + lsps.firstKey() + " is" : lsps.size() + " LSPs are")
                + " not installed, as "
                + cause);
  }

  private static boolean touches(Lsp lsp, Dpid dpid) {
    return lsp.legs().stream()
        .flatMap(leg -> leg.paths().stream())
        .flatMap(path -> path.spans().stream())
        .anyMatch(span -> span.from().dpid().equals(dpid) || span.to().dpid().equals(dpid));
  }

  /** A head that is away may well be selecting packets. */
  private static boolean isSelected(Leg leg, Map<Dpid, SwitchRules> installed) {
    SwitchRules rules = installed.get(leg.ingress().dpid());
    return rules == null || LspFlows.selects(rules, leg);
  }
}
