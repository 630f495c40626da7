package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableMap;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;

/** Gives each switch the number that stands for it in a packet's tag, and keeps it. */
public final class SwitchTags {
  private final Map<Dpid, Integer> tags = new HashMap<>();
  private final BitSet taken = new BitSet();

  /** Tags for all of a fabric's switches. Refuses more than the encoding can name. */
  public static ImmutableMap<Dpid, Integer> of(Fabric fabric) {
    SwitchTags tags = new SwitchTags();
    int nodes = fabric.network().nodeCount();
    for (int node = 0; node < nodes; node++) {
      if (!tags.assign(fabric.dpid(node), Optional.empty())) {
        throw new InvalidInputException(
            nodes
                + " switches are more than the "
                + Encoding.MAX_SWITCHES
                + " that a tag can name");
      }
    }
    return tags.snapshot();
  }

  /**
   * Gives a new switch the tag that its rules already use if that is free, else the first free one
   * from its datapath id on.
   *
   * @return false if every tag is taken
   */
  public boolean assign(Dpid dpid, Optional<Integer> installed) {
    if (tags.size() == Encoding.MAX_SWITCHES) {
      return false;
    }
    int tag =
        installed
            .filter(own -> own >= 1 && own <= Encoding.MAX_SWITCHES)
            .orElse(Math.floorMod(dpid.value() - 1, Encoding.MAX_SWITCHES) + 1);
    while (taken.get(tag)) {
      tag = tag % Encoding.MAX_SWITCHES + 1;
    }
    taken.set(tag);
    tags.put(dpid, tag);
    return true;
  }

  public void release(Dpid dpid) {
    Integer tag = tags.remove(dpid);
    if (tag != null) {
      taken.clear(tag);
    }
  }

  public boolean isTaken(int tag) {
    return taken.get(tag);
  }

  public ImmutableMap<Dpid, Integer> snapshot() {
    return ImmutableMap.copyOf(tags);
  }
}
