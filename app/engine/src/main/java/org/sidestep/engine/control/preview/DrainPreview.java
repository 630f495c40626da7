package org.sidestep.engine.control.preview;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.decide.Target;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspHealth;
import org.sidestep.engine.lsp.LspManager;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/**
 * What other drains would make of the tables and the LSPs, and what would still need a drained
 * part.
 */
public final class DrainPreview {
  private final Plan before;
  private final Plan after;

  /** Plans as the controller would, and blocks meanwhile. */
  public DrainPreview(Snapshot snapshot, Set<Drain> drains) {
    Settings settings = snapshot.settings();
    Target present =
        Target.of(
            snapshot.view(),
            snapshot.plan().routing(),
            snapshot.plan().detours(),
            settings.detours().mode(),
            snapshot.lsps().wanted());
    before = snapshot.plan().next(present);
    View view = snapshot.view().draining(drains);
    LspState lsps = LspManager.forecast(present.lsps(), view.fabric(), settings.lspsWithProfile());
    after =
        before.next(Target.of(view, present.routing(), present.detours(), present.mode(), lsps));
  }

  public Plan before() {
    return before;
  }

  public Plan after() {
    return after;
  }

  /** How many flows, groups and meters would change. */
  public int rules() {
    return before.changesTo(after);
  }

  /** How many primary entries would change. */
  public long movedRoutes() {
    return countRoutes(
        (node, to) -> before.tables().primary(node, to) != after.tables().primary(node, to));
  }

  /** How many entries would have no backup but over what is avoided. */
  public long exposedRoutes() {
    Fabric fabric = after.fabric();
    return countRoutes(
        (node, to) ->
            after.tables().backupPath(node, to).stream().anyMatch(arc -> fabric.avoids(arc, to)));
  }

  /** The LSPs whose packets would take other links. */
  public List<String> movedLsps() {
    return lsps((was, lsp) -> !was.hasPathsOf(lsp));
  }

  /** The LSPs that would lose their backup, or have none but over what is avoided. */
  public List<String> exposedLsps() {
    return lsps((was, lsp) -> hasBackups(was, before.fabric()) && !hasBackups(lsp, after.fabric()));
  }

  /** The LSPs that would lose their reservation or their path. */
  public List<String> harmedLsps() {
    return lsps((was, lsp) -> isGranted(was, before.fabric()) && !isGranted(lsp, after.fabric()));
  }

  /** Something that a plan sends over a drained link, or through a drained switch. */
  public static Optional<String> user(Plan plan, Drain drain) {
    Fabric fabric = plan.fabric().avoiding(drain.in(plan.fabric()));
    Network network = fabric.network();
    int[] edges =
        fabric.edgePorts().stream().mapToInt(port -> fabric.node(port.dpid())).distinct().toArray();
    for (int to : edges) {
      BitSet seen = new BitSet();
      for (int from : edges) {
        for (int at = from; !seen.get(at) && plan.tables().primary(at, to) != Network.NONE; ) {
          int arc = plan.tables().primary(at, to);
          if (fabric.avoids(arc, to)) {
            return Optional.of(
                "traffic from "
                    + network.nodes().get(from).id()
                    + " to "
                    + network.nodes().get(to).id()
                    + " has no other way");
          }
          seen.set(at);
          at = network.head(arc);
        }
      }
    }
    return plan.lsps().lsps().values().stream()
        .filter(
            lsp ->
                lsp.directions().stream()
                    .anyMatch(direction -> !direction.isClear(direction.taken(), fabric)))
        .findFirst()
        .map(lsp -> "LSP " + lsp.name() + " has no other path with room");
  }

  private long countRoutes(BiPredicate<Integer, Integer> counts) {
    int nodes = after.fabric().network().nodeCount();
    return IntStream.range(0, nodes * nodes)
        .filter(pair -> counts.test(pair % nodes, pair / nodes))
        .count();
  }

  private List<String> lsps(BiPredicate<Lsp, Lsp> listed) {
    return after.lsps().lsps().values().stream()
        .filter(lsp -> listed.test(requireNonNull(before.lsps().lsps().get(lsp.name())), lsp))
        .map(Lsp::name)
        .collect(toImmutableList());
  }

  private static boolean hasBackups(Lsp lsp, Fabric fabric) {
    return lsp.directions().stream()
        .allMatch(
            direction ->
                direction.protectionLevel() != ProtectionLevel.NONE
                    && direction
                        .backup()
                        .filter(path -> direction.isClear(path.spans(), fabric))
                        .isPresent());
  }

  private static boolean isGranted(Lsp lsp, Fabric fabric) {
    return LspHealth.of(lsp, fabric).state().compareTo(LspHealth.State.DEGRADED) < 0;
  }
}
