package org.sidestep.engine.verify;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.SwitchPort;

/**
 * Tells which LSP takes a packet, by the label that the ingress switch gives it. Safe for several
 * threads.
 */
final class LspTraffic {
  private final SimulatedNetwork network;
  private final Table<Dpid, Integer, LspClaim> byLabel = HashBasedTable.create();

  LspTraffic(SimulatedNetwork network, List<LspClaim> claims) {
    this.network = network.withoutPolicy();
    for (LspClaim claim : claims) {
      probe(claim.from(), claim.packet())
          .ifPresent(label -> byLabel.put(claim.from().dpid(), label, claim));
    }
  }

  int size() {
    return byLabel.size();
  }

  Optional<LspClaim> taking(SwitchPort from, Packet packet) {
    OptionalInt label = probe(from, packet);
    return label.isPresent() ? labelling(from, label.getAsInt()) : Optional.empty();
  }

  Optional<LspClaim> labelling(SwitchPort from, int label) {
    return Optional.ofNullable(byLabel.get(from.dpid(), label));
  }

  /**
   * Where an LSP should deliver a packet that is meant for this port. One whose claim is addressed
   * to no known host delivers to its own port, whatever the address.
   */
  Optional<SwitchPort> exit(LspClaim claim, Optional<SwitchPort> meant) {
    return network.location(claim.packet().destination()).isPresent()
        ? meant
        : Optional.of(claim.to());
  }

  /** If not, the LSP either is said not to, or {@link LspVerifier} reports it. */
  boolean survives(LspClaim claim, Failure failure) {
    Walker walker = new Walker(network, claim.packet(), 0);
    Walker.Probe probe = walker.probe(claim.from(), claim.packet(), Optional.of(claim.to()));
    return walker.walk(probe, failure) == Outcome.DELIVERED;
  }

  private OptionalInt probe(SwitchPort from, Packet packet) {
    return new Walker(network, packet, 0).probe(from, packet, Optional.empty()).label();
  }
}
