package org.sidestep.cli;

import com.google.common.collect.Lists;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.sidestep.api.Api;
import org.sidestep.api.answer.DemandsAnswer;
import org.sidestep.api.text.PlanText;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Demands;
import org.sidestep.planner.export.DemandCsv;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Lists the traffic matrix that a controller has measured. */
@Command(
    name = "demands",
    description = "List the traffic between switches that a controller has measured.")
final class DemandsCommand extends LiveCommand {
  DemandsCommand(Terminal terminal) {
    super(terminal, "demands", DemandsAnswer.class);
  }

  /** The same as a file. One with gaps would read back as no traffic there, so the answer is no. */
  @Command(
      name = "demands",
      description = "Print a controller's measured traffic as CSV for --demands.")
  static final class Export implements Callable<Integer> {
    private final Terminal terminal;
    @Mixin private final ControllerOption controller = new ControllerOption();

    Export(Terminal terminal) {
      this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      Api.Reply reply =
          controller.client(terminal).get("demands", DemandsAnswer.class, new QueryString());
      DemandsAnswer result = reply.as(DemandsAnswer.class);
      List<Demand> demands =
          Lists.transform(
              result.demands(), row -> Demand.of(row.source(), row.target(), (double) row.rate()));
      PlanText.leftOut(result.unmeasured()).forEach(terminal::warn);
      terminal.print(DemandCsv.of(Demands.of(demands)));
      return Exit.of(result.unmeasured().isEmpty());
    }
  }
}
