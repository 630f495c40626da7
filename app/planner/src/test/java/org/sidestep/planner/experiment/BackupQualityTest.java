package org.sidestep.planner.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.sbr.Sbr;

class BackupQualityTest {
  /** The links are written as two node names and a cost. */
  private static BackupQuality measure(String nodes, String... links) {
    Network.Builder network = Network.builder();
    nodes.chars().forEach(name -> network.add(Node.named(Character.toString(name))));
    for (String link : links) {
      network.add(
          Link.builder(link, link.substring(0, 1), link.substring(1, 2))
              .both(Direction.of(Double.parseDouble(link.substring(2)), Optional.empty()))
              .build());
    }
    return BackupQuality.of(Sbr.tables(network.build()));
  }

  @Test
  void inARingOfFiveHalfTheBackupsTakeTwoHops() {
    BackupQuality ring = measure("abcde", "ab1", "bc1", "cd1", "de1", "ea1");
    assertThat(ring.bestRatio()).isEqualTo(1);
    assertThat(ring.meanHops()).isEqualTo(1.5);
  }

  /** Towards d, x leaves by way of u and v, so u must pass by v too, though ux9 is shorter. */
  @Test
  void aBackupThatServesAnAncestorIsNotTheBest() {
    BackupQuality quality = measure("dxuv", "xd1", "ux1", "vu1", "vd50", "ux9");
    assertThat(quality.bestRatio()).isLessThan(1).isGreaterThan(0.5);
  }
}
