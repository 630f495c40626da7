package org.sidestep.openflow;

import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortState;

/**
 * Decides which ports of one switch are up. A port whose BFD session has failed keeps its carrier,
 * and only ceases to be live. Some switches call no port live, so the flag counts only once a
 * switch has set it on any port.
 */
public final class Liveness {
  private boolean reported;

  /** Takes each description that the switch gives. */
  public void note(OFPortDesc port) {
    reported |= port.getState().contains(OFPortState.LIVE);
  }

  public boolean isUp(OFPortDesc port) {
    return !port.getConfig().contains(OFPortConfig.PORT_DOWN)
        && !port.getState().contains(OFPortState.LINK_DOWN)
        && (!reported || port.getState().contains(OFPortState.LIVE));
  }
}
