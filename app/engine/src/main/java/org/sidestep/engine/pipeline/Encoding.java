package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableList;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Match;

/**
 * How a packet says where it is going and what has happened to it: one 802.1Q tag, pushed at the
 * ingress switch over whatever the host sent and popped at the egress switch.
 *
 * <pre>
 * VID  bit 11     zero; free for a second class of traffic
 *      bits 0-10  the tag of the egress switch
 * PCP  2r - b     r = failovers so far (SBR's r-count), b = 1 on a backup path (SBR's b-flag)
 * </pre>
 *
 * <p>The state lives in the PCP because a bucket can rewrite that without knowing the destination,
 * so all destinations with the same next hops share their groups.
 */
public final class Encoding {
  /** Switch tags run from 1 to this. With bit 11 set, 2047 would be the reserved VID 4095. */
  public static final int MAX_SWITCHES = 2046;

  /** One failover per packet is the paper's r-flag. */
  public static final int DEFAULT_FAILOVERS = 1;

  private static final int MAX_FAILOVERS = 3;

  private Encoding() {}

  /** Refuses a limit that the PCP cannot count to. */
  public static void checkFailovers(int limit) {
    if (limit < 1 || limit > MAX_FAILOVERS) {
      throw new InvalidInputException(
          "the failover limit must be from 1 to " + MAX_FAILOVERS + ", not " + limit);
    }
  }

  /** The PCP of a packet that follows primary entries after so many failovers. */
  static int onPrimary(int failovers) {
    return 2 * failovers;
  }

  /** The PCP of a packet that follows backup entries in its {@code failovers}th failover. */
  static int onBackup(int failovers) {
    return 2 * failovers - 1;
  }

  /** The PCP with which a packet in its {@code failovers}th failover leaves by a backup entry. */
  static int leaving(BackupType type, int failovers) {
    return type == BackupType.BACKUP ? onBackup(failovers) : onPrimary(failovers);
  }

  /** Tags a host's packet. A push copies the PCP of the host's own tag, so it is always reset. */
  static ImmutableList<Action> push(int egressTag) {
    return ImmutableList.of(
        Action.pushVlan(), Action.setVlanVid(egressTag), Action.setVlanPcp(onPrimary(0)));
  }

  static Match towards(int egressTag) {
    return Match.of(Field.VLAN_VID, egressTag);
  }
}
