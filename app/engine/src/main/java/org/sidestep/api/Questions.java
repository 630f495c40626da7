package org.sidestep.api;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.decide.KeptPlan;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspPath;
import org.sidestep.engine.lsp.Span;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.whatif.LspLoad;
import org.sidestep.engine.whatif.Replanning;

/** The parts of a what-if question as people type them. */
public final class Questions {
  private Questions() {}

  /** The factor for {@code 20%} more, or for {@code 1.2}. */
  public static double growth(String text) {
    try {
      return DetourSettings.parseThreshold(text) + (text.strip().endsWith("%") ? 1 : 0);
    } catch (InvalidInputException e) {
      throw new InvalidInputException("'" + text + "' is no growth; write it as 20% or 1.2", e);
    }
  }

  /** A controller computes shortest paths anew, and adapts any plan to what is left. */
  public static Replanning replanning(Fabric fabric, Optional<SavedPlan> plan) {
    return plan.map(
            saved -> Replanning.by(left -> saved.adaptedTo(wired(left, fabric), Protection.LINK)))
        .orElseGet(Replanning::shortestPaths);
  }

  /** The same for a running controller, which may be avoiding something. */
  static Replanning replanning(Plan plan, View view) {
    Fabric fabric = plan.fabric();
    return fabric.routeAvoidance().isEmpty()
        ? replanning(fabric, plan.routing().plan().map(KeptPlan::plan))
        : Replanning.by(left -> plan.routing().entries(view.marked(wired(left, fabric))));
  }

  /**
   * One load for each direction of each LSP, unless it leaves its packets to the fabric. A path
   * with a link that is down counts as none.
   */
  public static List<LspLoad> loads(
      Collection<Lsp> lsps, Fabric fabric, ToDoubleBiFunction<Lsp, UnidirectionalLsp> rate) {
    List<LspLoad> loads = new ArrayList<>();
    for (Lsp lsp : lsps) {
      for (UnidirectionalLsp direction :
          Iterables.filter(lsp.directions(), any -> any.withdrawal().isEmpty())) {
        List<Integer> taken = arcs(direction.taken(), fabric);
        List<Integer> active =
            arcs(direction.active().map(LspPath::spans).orElse(ImmutableList.of()), fabric);
        List<Integer> backup =
            arcs(direction.backup().map(LspPath::spans).orElse(ImmutableList.of()), fabric);
        LspLoad load =
            LspLoad.of(
                lsp.name() + (direction.equals(lsp.directions().get(0)) ? "" : " (way back)"),
                rate.applyAsDouble(lsp, direction),
                active.isEmpty() ? backup : active,
                active.isEmpty() ? List.of() : backup);
        loads.add(taken.isEmpty() ? load : load.taking(taken));
      }
    }
    return loads;
  }

  private static List<Integer> arcs(List<Span> spans, Fabric fabric) {
    return Span.arcs(spans, fabric).map(Ints::asList).orElse(List.of());
  }

  private static Fabric wired(Network left, Fabric whole) {
    List<Integer> ports = new ArrayList<>();
    for (Link link : left.links()) {
      int arc = 2 * whole.network().linkIndex(link.id());
      ports.addAll(List.of(whole.port(arc), whole.port(Network.reverse(arc))));
    }
    return new Fabric(left, ports, whole.edgePorts(), whole.hosts());
  }
}
