package org.sidestep.engine.pipeline;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Keeps in a switch the MTU of each port that has jumbo hosts, for the next controller to adopt. It
 * is the metadata of a flow that does nothing else than the one beneath it.
 */
public final class HostMtuFlows {
  private HostMtuFlows() {}

  public static Map<SwitchPort, Integer> read(Dpid dpid, SwitchRules rules) {
    Map<SwitchPort, Integer> mtus = new HashMap<>();
    for (Flow flow : rules.flows().values()) {
      long port = flow.key().match().value(Field.IN_PORT);
      long mtu = flow.metadata().orElse(0);
      if (SwitchPort.isUsable(port)
          && mtu > 0
          && mtu <= 0xffff
          && flow.equals(of((int) port, (int) mtu))) {
        mtus.put(SwitchPort.of(dpid, (int) port), (int) mtu);
      }
    }
    return mtus;
  }

  static Flow of(int port, int mtu) {
    FlowKey beneath = Flows.dropProbeAnswers().key();
    return Flows.flow(
            beneath.table(),
            beneath.priority() + 1,
            beneath.match().and(Field.IN_PORT, port),
            List.of())
        .writing(mtu);
  }
}
