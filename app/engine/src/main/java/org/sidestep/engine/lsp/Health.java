package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.ftlbr.Cover;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/** How an LSP fares, and why. */
@AutoValue
public abstract class Health {
  /** From the best to the worst. */
  public enum State {
    /**
     * It has what it asked for, and would survive the loss of any link, transit switch or
     * shared-risk group.
     */
    PROTECTED,
    /** It has what it asked for, but some single failure would stop it. */
    UNPROTECTED,
    /** Its packets get through, but without their reservation, or over the fabric. */
    DEGRADED,
    DOWN
  }

  public abstract State state();

  public abstract Optional<String> cause();

  public static Health of(State state, String cause) {
    return new AutoValue_Health(state, Optional.of(cause));
  }

  /** That of its worse direction. */
  public static Health of(Lsp lsp, Fabric fabric) {
    return lsp.legs().stream()
        .map(leg -> of(lsp.spec(), leg, fabric))
        .max(Comparator.comparing(Health::state))
        .orElseThrow();
  }

  /** In the network as it is now, which may be newer than the leg. */
  public static Health of(LspSpec spec, Leg leg, Fabric fabric) {
    for (End end : List.of(leg.ingress(), leg.egress())) {
      if (end.ports(fabric).isEmpty()) {
        return of(
            State.DOWN,
            fabric.node(end.dpid()) == Network.NONE
                ? "switch " + end.dpid().uri() + " is not connected"
                : "no edge port is up at " + end.name(fabric));
      }
    }
    Needs needs = new Needs(spec, leg, fabric);
    boolean hasBackup =
        leg.backup().filter(needs::allows).flatMap(path -> path.route(fabric)).isPresent();
    if (leg.active().isEmpty()) {
      return of(State.DOWN, leg.shortfall().orElse("it has no path"));
    } else if (leg.withdrawal().isPresent()) {
      return leg.withdrawal().get();
    } else if (!needs.allows(leg.active().get())
        || !leg.bypasses().stream().map(Bypass::path).allMatch(needs::allowsBypass)) {
      return of(State.DEGRADED, "it has yet to leave a path that cannot carry all of its packets");
    } else if (leg.active().get().route(fabric).isEmpty()) {
      return hasBackup
          ? of(
              State.DEGRADED,
              "a link of its path is down, so packets turn back and take the backup")
          : of(State.DOWN, "a link of its path is down, and it has no working backup");
    } else if (spec.rate() > 0 && !leg.active().get().isReserved()) {
      return of(State.DEGRADED, leg.shortfall().orElse("it has no reservation"));
    } else if (leg.cover() != Cover.NODE || !hasBackup) {
      return of(State.UNPROTECTED, leg.shortfall().orElse("it has no working backup"));
    }
    return new AutoValue_Health(State.PROTECTED, Optional.empty());
  }
}
