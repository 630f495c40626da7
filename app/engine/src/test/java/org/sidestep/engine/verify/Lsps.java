package org.sidestep.engine.verify;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.sidestep.api.LspClaims;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspManager;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.lsp.Readings;
import org.sidestep.engine.lsp.SpecJson;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.store.Store;

/** Lays LSPs on a fabric, for tests of the verifier. */
final class Lsps {
  private static final LspSettings SETTINGS = LspSettings.builder().build();

  private final Fabric fabric;
  private final LspManager manager = new LspManager(Store.inMemory(), state -> {}, line -> {});
  private Duration now = Duration.ZERO;

  Lsps(Fabric fabric) {
    this.fabric = fabric;
    manager.review(fabric, SETTINGS, Optional.empty(), now);
  }

  /** An LSP of 1 Mb/s for UDP to a port, from 10.0.0.0/8 to 11.0.0.0/8. */
  static ObjectNode spec(int port, String ingress, String egress) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("name", "lsp" + port)
        .put("from", "10.0.0.0/8")
        .put("to", "11.0.0.0/8")
        .put("protocol", "udp")
        .put("destinationPort", port)
        .put("ingress", ingress)
        .put("egress", egress)
        .put("bandwidth", "1M");
  }

  Lsps add(ObjectNode spec) {
    manager.edit(Edit.add(SpecJson.read(spec)), false);
    return this;
  }

  /** Overloads a third of the links, so that LSPs take partial paths round them. */
  void congest(Random random) {
    Map<SwitchPort, Double> loads = new HashMap<>();
    for (int arc = 0; arc < 2 * fabric.network().linkCount(); arc++) {
      loads.put(fabric.start(arc), random.nextInt(3) == 0 ? fabric.network().capacity(arc) : 0);
    }
    Map<Integer, Double> rates = new HashMap<>();
    all().forEach(lsp -> lsp.directions().forEach(direction -> rates.put(direction.id(), 1e6)));
    now = now.plusSeconds(1);
    manager.review(fabric, SETTINGS, Optional.of(Readings.of(loads, rates)), now);
  }

  Collection<Lsp> all() {
    return manager.state().lsps().values();
  }

  List<LspClaim> claims() {
    return LspClaims.of(all(), fabric);
  }
}
