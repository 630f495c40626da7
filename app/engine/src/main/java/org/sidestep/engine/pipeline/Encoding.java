package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableList;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;

/**
 * How a packet says where it is going and what has happened to it: one 802.1Q tag, pushed at the
 * ingress switch over whatever the host sent and popped at the egress switch.
 *
 * <pre>
 * VID  bit 11     set within a repair, where the PCP is a label instead of the state below
 *      bits 0-10  the tag of the egress switch
 * PCP  0          untouched
 *      1, 2       failed over: with SBR's b-flag, and then with its r-flag
 *      3, 4       in its first congestion detour: with the b-flag, and then without
 *      5, 6       likewise in its second
 *      7          after its third, which therefore must be one that needs no b-flag
 * </pre>
 *
 * <p>A packet never returns to a state that it has left, and within one state it follows entries
 * that hold no cycle, so it cannot loop. A packet that has failed over is neither detoured nor
 * failed over again.
 *
 * <p>The state lives in the PCP because a bucket can rewrite that without knowing the destination,
 * so all destinations with the same next hops share their groups.
 *
 * <p>Under node or shared-risk protection, the b-flag of a packet that fails over lasts for one
 * hop. The next switch knows the repair from the port that the packet came in by, and from there
 * each hop swaps a label that has a meaning only on its link. The last hop clears bit 11 and sets
 * the r-flag.
 */
public final class Encoding {
  /** Switch tags run from 1 to this. With bit 11 set, 2047 would be the reserved VID 4095. */
  public static final int MAX_SWITCHES = 2046;

  /** The most congestion detours that the PCP can count. */
  public static final int MAX_DETOURS = 3;

  /** The short, lowest-priority queue of detoured packets. All others use queue 0. */
  public static final int DETOUR_QUEUE = 1;

  static final int UNTOUCHED = 0;
  static final int FAILING_OVER = 1;
  static final int FAILED_OVER = 2;

  private static final int LAST = 7;
  private static final int IN_REPAIR = 1 << 11;

  private Encoding() {}

  /** The PCP with which a packet that is failing over leaves by a backup entry. */
  static int failingOver(BackupType type) {
    return type == BackupType.BACKUP ? FAILING_OVER : FAILED_OVER;
  }

  /** The PCP of a packet on primary entries after so many congestion detours. */
  static int afterDetours(int count) {
    return count == 0 ? UNTOUCHED : Math.min(LAST, 2 + 2 * count);
  }

  /** Whether a packet can take its {@code count}th detour by a backup entry of this type. */
  static boolean canDetour(BackupType type, int count) {
    return count < MAX_DETOURS || type == BackupType.SWITCH;
  }

  /** The PCP with which a packet in its {@code count}th detour leaves by a backup entry. */
  static int detouring(BackupType type, int count) {
    return type == BackupType.BACKUP ? 1 + 2 * count : afterDetours(count);
  }

  /** The VID of a packet that carries a repair's label. */
  static int inRepair(int egressTag) {
    return egressTag | IN_REPAIR;
  }

  /** Tags a host's packet. A push copies the PCP of the host's own tag, so it is always reset. */
  static ImmutableList<Action> push(int egressTag) {
    return ImmutableList.of(
        Action.pushVlan(), Action.setVlanVid(egressTag), Action.setVlanPcp(UNTOUCHED));
  }

  static Match towards(int egressTag) {
    return Match.of(Field.VLAN_VID, egressTag);
  }
}
