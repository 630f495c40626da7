package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.net.InetAddresses;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.LspManager;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.whatif.LspLoad;
import org.sidestep.engine.whatif.WhatIf;

/** The LSPs of a file, admitted one after another as a controller would admit them. */
public final class OfflineLsps {
  private final Fabric fabric;
  private final LspManager manager = new LspManager(Store.inMemory(), state -> {}, line -> {});
  private final Map<String, String> refused = new LinkedHashMap<>();

  /**
   * Takes {@code {"lsps": [...]}}, and throws {@link InvalidInputException} for one that is wrong.
   *
   * @param conventional has one host for each node. As in the lab, the n-th is 10.0.0.n and fd00::n
   * @param demands the traffic that admission should leave room for
   */
  public OfflineLsps(Fabric conventional, String file, Demands demands) {
    fabric = addressed(conventional);
    LspSettings defaults = LspSettings.builder().build();
    manager.review(
        fabric,
        defaults.toBuilder()
            .admission(defaults.admission().toBuilder().profile(demands).build())
            .build(),
        Optional.empty(),
        Duration.ZERO);
    for (LspSpec spec : Bodies.specs(file)) {
      manager
          .edit(Edit.add(spec), false)
          .refused()
          .ifPresent(refusal -> refused.put(spec.name(), refusal.getValue().reason()));
    }
  }

  /** Each direction at its reserved rate. */
  public List<LspLoad> loads() {
    return Questions.loads(
        manager.state().lsps().values(), fabric, (lsp, direction) -> (double) lsp.spec().rate());
  }

  /** The answer for a result, with the outcome of admission. */
  public WhatIfAnswer answer(WhatIf result) {
    return WhatIfAnswer.withLsps(result, manager.state().lsps().size(), refused);
  }

  private static Fabric addressed(Fabric fabric) {
    InetAddress v4 = InetAddresses.forString("10.0.0.0");
    InetAddress v6 = InetAddresses.forString("fd00::");
    List<Host> hosts = new ArrayList<>();
    for (Host host : fabric.hosts()) {
      v4 = InetAddresses.increment(v4);
      v6 = InetAddresses.increment(v6);
      hosts.add(
          Host.of(
              host.mac(),
              host.location(),
              List.of(InetAddresses.toAddrString(v4), InetAddresses.toAddrString(v6))));
    }
    List<Integer> ports =
        IntStream.range(0, 2 * fabric.network().linkCount())
            .mapToObj(fabric::port)
            .collect(toImmutableList());
    return new Fabric(fabric.network(), ports, fabric.edgePorts(), hosts);
  }
}
