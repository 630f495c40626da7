package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.control.publish.Snapshot.State;
import org.sidestep.engine.model.Host;

/** Links that are too small for what hosts send. */
class MtuTest extends LspRig {
  @ParameterizedTest
  @ValueSource(ints = {576, 1280, 1450, 1499, 1500, 1507})
  void aLinksMtuIsMeasuredExactly(int mtu) {
    network.linkMtus.put(1, mtu);
    network.run(4000);
    assertThat(link("l1").path("mtu").asInt()).isEqualTo(mtu);
    assertThat(link("l0").path("mtu").isNull()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1550, 4470, 9000, 9216})
  void aHostsMtuIsMeasuredExactlyAndFollowed(int mtu) {
    setHostMtus(mtu);
    network.run(15_000);
    assertThat(ok("GET", "status", "").at("/hosts/0/mtu").asInt()).isEqualTo(mtu);
    setHostMtus(1500);
    network.run(40_000);
    assertThat(ok("GET", "status", "").at("/hosts/0/mtu").asInt()).isEqualTo(1500);
  }

  @Test
  void aSmallBackupIsAvoidedAndWhatHasNoOtherIsNamed() {
    Snapshot snapshot = jumboButFor(1);
    assertThat(snapshot.state()).isEqualTo(State.CONVERGED);
    assertThat(snapshot.plan().tables().backupPath(0, 1)).as("by n3 and n4").hasSize(3);
    assertThat(snapshot.problems())
        .singleElement()
        .asString()
        .contains("link l1 has an MTU of 1500", "9000", "some backups");
    assertThat(List.of(link("l4"), link("l2")))
        .extracting(link -> link.path("protected").asBoolean())
        .containsExactly(true, false);
    assertThat(link("l1").path("avoided").asText()).isEqualTo("too-small");
    assertThat(ok("GET", "status", "").at("/routes/unprotected").asInt()).isPositive();

    network.cut(2);
    assertThat(network.run(500).state()).isEqualTo(State.DEGRADED);
    network.linkMtus.clear();
    assertThat(network.run(4000).state()).isEqualTo(State.CONVERGED);
    assertThat(network.controller.snapshot().problems()).isEmpty();
  }

  @Test
  void oneJumboHostAloneAsksNothingOfTheLinks() {
    network.probes.hostMtus.put(network.wiring.hosts().get(0).location(), 9000);
    network.linkMtus.put(1, 1500);
    assertThat(network.run(15_000).problems()).isEmpty();
  }

  @Test
  void aRestartKeepsOffASmallLinkThoughTheHostsAreSilent() {
    jumboButFor(0);
    int changed = network.rulesChanged;
    network.hosts.clear();
    network.restart();
    assertThat(network.run(3000).problems()).singleElement().asString().contains("l0");
    assertThat(network.rulesChanged).isEqualTo(changed);
  }

  private Snapshot jumboButFor(int link) {
    setHostMtus(9000);
    network.linkMtus.put(link, 1500);
    return network.run(8000);
  }

  private void setHostMtus(int mtu) {
    for (Host host : network.wiring.hosts()) {
      network.probes.hostMtus.put(host.location(), mtu);
    }
  }

  private JsonNode link(String id) {
    for (JsonNode link : ok("GET", "links", "").path("links")) {
      if (link.path("id").asText().equals(id)) {
        return link;
      }
    }
    throw new AssertionError("no link " + id);
  }
}
