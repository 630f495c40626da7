package org.sidestep.engine.pipeline;

import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.pipeline.SwitchProgram.Layer;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;

/**
 * Storm control: a meter for each edge port on the packets that it floods. The metered flows lead
 * to the flood table rather than make the copies, so they stay as they are when routes change.
 */
public final class FloodLimits {
  /** Between the host table's flows for known hosts and its unmetered flood flow. */
  static final int PRIORITY = 15;

  /**
   * A port's meter is this plus its number. LSPs take ids from 1 up, and Open vSwitch numbers ports
   * below this, so the ids stay within the 65,536 that its older releases offer.
   */
  private static final int FIRST_ID = 1 << 15;

  /** A port may flood this many seconds' worth at once, as a host that scans its subnet does. */
  private static final int BURST_SECONDS = 3;

  private FloodLimits() {}

  /** Whether a meter is one of these, and not that of an LSP. */
  public static boolean owns(Meter meter) {
    return meter.unit() == Meter.Unit.PACKETS;
  }

  /**
   * Lets each port, given in ascending order, flood so many packets a second. A port with a number
   * beyond the range of ids takes a free one within it.
   */
  static void add(
      Collection<SwitchPort> ports, int packetsPerSecond, List<Action> flood, Layer rules) {
    rules.add(Phase.INGRESS, 0, Flows.flood(Tables.FLOOD, flood));
    long burst = (long) BURST_SECONDS * packetsPerSecond;
    BitSet taken = new BitSet();
    for (SwitchPort port : ports) {
      int offset = taken.nextClearBit(Math.floorMod(port.port(), FIRST_ID));
      taken.set(offset);
      Meter meter = Meter.of(FIRST_ID + offset, Meter.Unit.PACKETS, packetsPerSecond, burst);
      rules.add(meter);
      rules.add(
          Phase.FLOOD_LIMITS,
          0,
          Flows.flow(Tables.HOST, PRIORITY, Match.of(Field.IN_PORT, port.port()), List.of())
              .meteredBy(meter.id())
              .thenTable(Tables.FLOOD));
    }
  }
}
