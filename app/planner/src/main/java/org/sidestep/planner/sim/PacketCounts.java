package org.sidestep.planner.sim;

import java.util.Arrays;

/** What became of some flows' packets in one interval. Each event counts when it happens. */
@SuppressWarnings("EnumOrdinal") // An EnumMap would box a count for every packet.
public final class PacketCounts {
  private long sent;
  private final long[] deliveredByDetours = new long[ForwardingScheme.MAX_DETOURS + 1];
  private final double[] delayByDetours = new double[ForwardingScheme.MAX_DETOURS + 1];
  private final long[] lostByCause = new long[Loss.values().length];
  private final long[] endedByState = new long[SimulatedPacket.State.values().length];

  PacketCounts() {}

  public long sent() {
    return sent;
  }

  public long delivered() {
    return Arrays.stream(deliveredByDetours).sum();
  }

  /** The packets that arrived after exactly this many detours. */
  public long delivered(int detours) {
    return deliveredByDetours[detours];
  }

  public long lost() {
    return Arrays.stream(lostByCause).sum();
  }

  public long lost(Loss cause) {
    return lostByCause[cause.ordinal()];
  }

  /** The packets, delivered or lost, whose last detour was round a failure. */
  public long reroutedByFailure() {
    return endedByState[SimulatedPacket.State.BACKUP.ordinal()];
  }

  /** The packets, delivered or lost, whose last detour was round congestion. */
  public long detouredByCongestion() {
    return endedByState[SimulatedPacket.State.SECONDARY.ordinal()];
  }

  /** In seconds, over the delivered packets; NaN if there are none. */
  public double meanDelay() {
    return Arrays.stream(delayByDetours).sum() / 1e9 / delivered();
  }

  /** As {@link #meanDelay()}, over those that took exactly this many detours. */
  public double meanDelay(int detours) {
    return delayByDetours[detours] / 1e9 / delivered(detours);
  }

  void countSent() {
    sent++;
  }

  void countDelivered(SimulatedPacket packet, long now) {
    deliveredByDetours[packet.detours]++;
    delayByDetours[packet.detours] += (double) (now - packet.born);
    endedByState[packet.state.ordinal()]++;
  }

  void countLost(SimulatedPacket packet, Loss cause) {
    lostByCause[cause.ordinal()]++;
    endedByState[packet.state.ordinal()]++;
  }

  void add(PacketCounts other) {
    sent += other.sent;
    Arrays.setAll(deliveredByDetours, i -> deliveredByDetours[i] + other.deliveredByDetours[i]);
    Arrays.setAll(delayByDetours, i -> delayByDetours[i] + other.delayByDetours[i]);
    Arrays.setAll(lostByCause, i -> lostByCause[i] + other.lostByCause[i]);
    Arrays.setAll(endedByState, i -> endedByState[i] + other.endedByState[i]);
  }
}
