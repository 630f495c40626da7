package org.sidestep.engine.control.decide;

import com.google.auto.value.AutoValue;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.pipeline.Detours;

/** All that the wanted rules follow from. */
@AutoValue
public abstract class Target {
  public abstract View view();

  public abstract Routing routing();

  public abstract Detours detours();

  public abstract DetourSettings.Mode mode();

  public abstract LspState lsps();

  public static Target of(
      View view, Routing routing, Detours detours, DetourSettings.Mode mode, LspState lsps) {
    return new AutoValue_Target(view, routing, detours, mode, lsps);
  }

  public final Target with(LspState others) {
    return of(view(), routing(), detours(), mode(), others);
  }

  public final Target withoutDetours() {
    return of(view(), routing(), Detours.none(), mode(), lsps());
  }
}
