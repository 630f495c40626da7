package org.sidestep.engine.balance;

import com.google.auto.value.AutoValue;
import org.sidestep.engine.model.RoutingTables;

/** The best tables that a search found. */
@AutoValue
public abstract class Solution {
  /** Valid, and under the problem's protection. */
  public abstract RoutingTables tables();

  public abstract Score score();

  /** False if the search ran out of time or was cancelled; another run may then differ. */
  public abstract boolean complete();

  public static Solution of(Problem problem, RoutingTables tables, boolean complete) {
    return new AutoValue_Solution(tables, new Score(problem, tables), complete);
  }
}
