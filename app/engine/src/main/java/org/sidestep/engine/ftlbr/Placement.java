package org.sidestep.engine.ftlbr;

import com.google.auto.value.AutoValue;
import java.util.Optional;

/** A primary path, with its backup if it has one. */
@AutoValue
public abstract class Placement {
  public abstract Route primary();

  public abstract Optional<Route> backup();

  public static Placement of(Route primary, Optional<Route> backup) {
    return new AutoValue_Placement(primary, backup);
  }

  public static Placement alone(Route primary) {
    return of(primary, Optional.empty());
  }
}
