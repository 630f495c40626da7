package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;

/** One 802.1Q tag. */
@AutoValue
public abstract class VlanTag {
  public abstract int vid();

  public abstract int pcp();

  public static VlanTag of(int vid, int pcp) {
    return new AutoValue_VlanTag(vid, pcp);
  }

  @Override
  public final String toString() {
    return "vid " + vid() + " pcp " + pcp();
  }
}
