package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;

/** A link that is too small for a packet. */
@AutoValue
public abstract class Oversize {
  /** The link's id. */
  public abstract String link();

  /** The id of the node that sends onto it. */
  public abstract String node();

  public abstract int mtu();

  /** The packet's size in bytes as its host sent it, with any tag or label of the host's own. */
  public abstract int sent();

  /** Its size on the link. */
  public abstract int size();

  static Oversize of(String link, String node, int mtu, int sent, int size) {
    return new AutoValue_Oversize(link, node, mtu, sent, size);
  }

  @Override
  public final String toString() {
    return "link "
        + link()
        + " from "
        + node()
        + " has MTU "
        + mtu()
        + ", and a packet of "
        + sent()
        + " bytes"
        + (size() == sent() ? " does not fit" : " needs " + size() + " there");
  }
}
