package org.sidestep.embedded;

import com.google.common.hash.Hashing;

/**
 * The generation ids of role requests. A switch refuses an id that is older than the newest it has
 * seen, and tells that one to whoever asks. From the top, an id holds a term, which each takeover
 * raises; the controller's identity, which decides between claims in one term; and a heartbeat.
 */
final class Generation {
  /** What a switch reports before any claim. */
  static final long NONE = -1;

  private static final int BEAT_BITS = 28;
  private static final int IDENTITY_BITS = 20;
  private static final int TERM_AT = BEAT_BITS + IDENTITY_BITS;
  private static final long IDENTITY = ((1L << IDENTITY_BITS) - 1) << BEAT_BITS;
  private static final long BEAT = (1L << BEAT_BITS) - 1;

  private Generation() {}

  /** The first id of the first term, for a controller that has this name in each of its runs. */
  static long first(String controller) {
    return (Hashing.sha256().hashUnencodedChars(controller).asLong() & IDENTITY) + 1;
  }

  /** The first id that the owner of {@code own} has in the term after that of {@code other}. */
  static long after(long other, long own) {
    return (((other >>> TERM_AT) + 1) << TERM_AT) + (own & IDENTITY) + 1;
  }

  static long nextBeat(long id) {
    return (id & BEAT) == BEAT ? after(id, id) : id + 1;
  }

  static boolean isInFirstTerm(long id) {
    return id >>> TERM_AT == 0;
  }

  /** Some switches start at zero, which is no controller's heartbeat. */
  static boolean isClaim(long id) {
    return id != NONE && id != 0;
  }

  static boolean haveOneOwner(long a, long b) {
    return (a & IDENTITY) == (b & IDENTITY);
  }

  /** Compares as OpenFlow does, so that ids may wrap round. */
  static boolean isNewer(long a, long b) {
    return a - b > 0;
  }
}
