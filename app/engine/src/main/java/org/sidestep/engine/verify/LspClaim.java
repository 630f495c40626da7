package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.util.List;
import java.util.Set;
import org.sidestep.engine.model.SwitchPort;

/** What is said of one direction of an LSP, for the verifier to hold against the rules. */
@AutoValue
public abstract class LspClaim {
  public abstract String name();

  public abstract SwitchPort from();

  public abstract SwitchPort to();

  /** A packet that it selects. */
  public abstract Packet packet();

  /** The ports by which that packet leaves each switch but the last. */
  public abstract ImmutableList<SwitchPort> path();

  /** In bit/s; zero if it has no reservation. */
  public abstract long rate();

  /** The failures that it is said not to survive, each as its links. */
  public abstract ImmutableSet<Set<Integer>> exposed();

  /** The largest packet that it is said to carry, in bytes before labels; zero for no claim. */
  public abstract int packetSize();

  public static LspClaim of(
      String name,
      SwitchPort from,
      SwitchPort to,
      Packet packet,
      List<SwitchPort> path,
      long rate,
      Set<Set<Integer>> exposed,
      int packetSize) {
    return new AutoValue_LspClaim(
        name,
        from,
        to,
        packet,
        ImmutableList.copyOf(path),
        rate,
        ImmutableSet.copyOf(exposed),
        packetSize);
  }
}
