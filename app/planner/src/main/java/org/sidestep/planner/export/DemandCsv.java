package org.sidestep.planner.export;

import java.math.BigDecimal;
import java.util.List;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.planner.csv.Csv;

/** Demands as a list that {@code --demands} reads back exactly. */
public final class DemandCsv {
  private DemandCsv() {}

  public static String of(Demands demands) {
    StringBuilder text = new StringBuilder(Csv.row(List.of("source", "target", "rate (bit/s)")));
    for (Demand demand : demands.all()) {
      String rate = BigDecimal.valueOf(demand.rate()).stripTrailingZeros().toPlainString();
      text.append(Csv.row(List.of(demand.source(), demand.target(), rate)));
    }
    return text.toString();
  }
}
