package org.sidestep.engine.pipeline;

import static com.google.common.base.Preconditions.checkState;

import com.google.auto.value.AutoValue;
import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;

/**
 * A set of flows that moves as one. It is chosen by header bits that all packets of a flow share,
 * so a flow stays on one path. Masked matches do the hashing, because a select group of Open
 * vSwitch ignores UDP ports, and because each slice then has a counter of its own.
 */
@AutoValue
public abstract class Slice {
  /** Into how many parts a slice is cut. */
  public static final int PARTS = 16;

  /** Bits 1 to 4 of a port come first: Linux gives outgoing TCP connections even ports. */
  private static final int FIRST_PORT_BITS = 0x1e;

  private static final int BY_SOURCE_PORT = 1;
  private static final int BY_DESTINATION_PORT = 2;
  private static final int BY_MORE_PORT_BITS = 3;
  private static final int BY_ADDRESSES = 4;

  abstract Match match();

  /** How many cuts made it. */
  abstract int depth();

  /** Everything that is neither TCP nor UDP. */
  public static Slice rest() {
    return new AutoValue_Slice(Match.any(), 0);
  }

  /** One of the {@link #PARTS} first parts of TCP and UDP, as a slice for each protocol. */
  public static List<Slice> part(int index) {
    List<Slice> slices = new ArrayList<>();
    for (int ip : List.of(Protocols.IPV4, Protocols.IPV6)) {
      for (int transport : List.of(Protocols.TCP, Protocols.UDP)) {
        Match protocol = Match.of(Field.ETH_TYPE, ip).and(Field.IP_PROTO, transport);
        slices.add(
            new AutoValue_Slice(
                protocol.andBits(Field.L4_SRC, 2L * index, FIRST_PORT_BITS), BY_SOURCE_PORT));
      }
    }
    return slices;
  }

  /** The slices that a pair's traffic starts in: all the first parts, and the rest. */
  public static List<Slice> coarsest() {
    List<Slice> slices = new ArrayList<>();
    for (int index = 0; index < PARTS; index++) {
      slices.addAll(part(index));
    }
    slices.add(rest());
    return slices;
  }

  public final boolean canBeCut() {
    return !match().has(Field.ETH_DST);
  }

  /** The parts of a slice that {@link #canBeCut}. Together they hold just what it holds. */
  public final List<Slice> cut() {
    checkState(canBeCut(), "%s is as fine as slices get", this);
    List<Slice> parts = new ArrayList<>();
    for (long i = 0; i < PARTS; i++) {
      if (depth() == BY_SOURCE_PORT) {
        parts.add(
            new AutoValue_Slice(
                match().andBits(Field.L4_DST, i << 1, FIRST_PORT_BITS), BY_DESTINATION_PORT));
      } else if (depth() == BY_DESTINATION_PORT) {
        Match finer =
            match()
                .andBits(Field.L4_SRC, (i & 1) | (i & 0xc) << 3, 0x61)
                .andBits(Field.L4_DST, i >> 1, 1);
        parts.add(new AutoValue_Slice(finer, BY_MORE_PORT_BITS));
      } else {
        Match finer = match().andBits(Field.ETH_SRC, i, 3).andBits(Field.ETH_DST, i >> 2, 3);
        // The parts of the rest must stay below every slice of TCP or UDP.
        parts.add(new AutoValue_Slice(finer, depth() == 0 ? 0 : BY_ADDRESSES));
      }
    }
    return parts;
  }

  /** The flow that counts this slice of a pair's traffic. A part wins over what it was cut from. */
  public final FlowKey key(NextHops hops) {
    int priority = 20 + 2 * depth() + (canBeCut() ? 0 : 1);
    return FlowKey.of(Tables.SLICE, priority, match().and(Field.METADATA, hops.metadata()));
  }
}
