package org.sidestep.engine.control;

import com.google.auto.value.AutoValue;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.pipeline.Detours;

/** All that the wanted rules follow from. */
@AutoValue
abstract class Target {
  abstract View view();

  abstract Routing routing();

  abstract Detours detours();

  abstract DetourSettings.Mode mode();

  abstract LspState lsps();

  static Target of(
      View view, Routing routing, Detours detours, DetourSettings.Mode mode, LspState lsps) {
    return new AutoValue_Target(view, routing, detours, mode, lsps);
  }

  final Target with(LspState others) {
    return of(view(), routing(), detours(), mode(), others);
  }

  final Target withoutDetours() {
    return of(view(), routing(), Detours.none(), mode(), lsps());
  }

  final boolean isMetBy(Plan plan) {
    return plan.carries(lsps()) && plan.isFor(view(), routing(), detours(), mode());
  }

  /** The plan that follows another, or a step towards it. */
  final Plan after(Plan last) {
    return last.next(view(), routing(), detours(), mode()).carrying(lsps(), last);
  }
}
