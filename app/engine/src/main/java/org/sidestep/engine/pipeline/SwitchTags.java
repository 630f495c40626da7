package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableMap;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;

/** Gives each switch the number that stands for it in a packet's tag, and keeps it. */
public final class SwitchTags {
  private final Map<Dpid, Integer> tags = new HashMap<>();
  private final BitSet taken = new BitSet();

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
