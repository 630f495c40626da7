package org.sidestep.engine.verify;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Lists;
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
      probe(this.network, claim.from(), claim.packet())
          .ifPresent(label -> byLabel.put(claim.from().dpid(), label, claim));
    }
  }

  int size() {
    return byLabel.size();
  }

  /** The LSP that takes one packet. Only those of its ingress switch are probed, if any need be. */
  static Optional<LspClaim> taking(
      SimulatedNetwork network, List<LspClaim> claims, SwitchPort from, Packet packet) {
    SimulatedNetwork open = network.withoutPolicy();
    OptionalInt label = probe(open, from, packet);
    return Lists.reverse(claims).stream()
        .filter(claim -> label.isPresent() && claim.from().dpid().equals(from.dpid()))
        .filter(claim -> probe(open, claim.from(), claim.packet()).equals(label))
        .findFirst();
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

  private static OptionalInt probe(SimulatedNetwork network, SwitchPort from, Packet packet) {
    return new Walker(network, packet, 0).probe(from, packet, Optional.empty()).label();
  }
}
