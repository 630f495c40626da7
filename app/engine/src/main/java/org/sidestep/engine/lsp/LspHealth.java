package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/** How an LSP fares, and why. */
@AutoValue
public abstract class LspHealth {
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

  public static LspHealth of(State state, String cause) {
    return new AutoValue_LspHealth(state, Optional.of(cause));
  }

  /** That of its worse direction. */
  public static LspHealth of(Lsp lsp, Fabric fabric) {
    return lsp.directions().stream()
        .map(direction -> of(lsp.spec(), direction, fabric))
        .max(Comparator.comparing(LspHealth::state))
        .orElseThrow();
  }

  /** In the network as it is now, which may be newer than the unidirectional LSP. */
  public static LspHealth of(LspSpec spec, UnidirectionalLsp direction, Fabric fabric) {
    for (End end : List.of(direction.ingress(), direction.egress())) {
      if (end.ports(fabric).isEmpty()) {
        return of(
            State.DOWN,
            fabric.node(end.dpid()) == Network.NONE
                ? "switch " + end.dpid().uri() + " is not connected"
                : "no edge port is up at " + end.name(fabric));
      }
    }
    PathRequirements needs = new PathRequirements(spec, direction, fabric);
    boolean hasBackup =
        direction.backup().filter(needs::allows).flatMap(path -> path.route(fabric)).isPresent();
    if (direction.active().isEmpty()) {
      return of(State.DOWN, direction.shortfall().orElse("it has no path"));
    } else if (direction.withdrawal().isPresent()) {
      return direction.withdrawal().get();
    } else if (!needs.allows(direction.active().get())
        || !direction.bypasses().stream().map(Bypass::path).allMatch(needs::allowsBypass)) {
      return of(State.DEGRADED, "it has yet to leave a path that cannot carry all of its packets");
    } else if (direction.active().get().route(fabric).isEmpty()) {
      return hasBackup
          ? of(
              State.DEGRADED,
              "a link of its path is down, so packets turn back and take the backup")
          : of(State.DOWN, "a link of its path is down, and it has no working backup");
    } else if (spec.rate() > 0 && !direction.active().get().isReserved()) {
      return of(State.DEGRADED, direction.shortfall().orElse("it has no reservation"));
    } else if (direction.protectionLevel() != ProtectionLevel.NODE || !hasBackup) {
      return of(State.UNPROTECTED, direction.shortfall().orElse("it has no working backup"));
    }
    return new AutoValue_LspHealth(State.PROTECTED, Optional.empty());
  }
}
