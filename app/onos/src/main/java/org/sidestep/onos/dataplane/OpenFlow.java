package org.sidestep.onos.dataplane;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.sidestep.engine.model.Dpid;

/** The OpenFlow channels of this ONOS node, which Sidestep shares with ONOS. */
public interface OpenFlow {
  /** Whether channels can be had at all. */
  boolean isUsable();

  /** The channel of a switch whose master this node is. Each connection has an unequal one. */
  Optional<Channel> channel(Dpid dpid);

  /** Sets the one listener, or none. */
  void listen(@Nullable Listener listener);

  /** One connection to a switch. */
  interface Channel {
    OFFeaturesReply features();

    /** What the switch said of its meters in the handshake, if anything. */
    Optional<OFMeterFeatures> meterFeatures();

    /** The ports as the switch last described them. */
    List<OFPortDesc> ports();

    void send(List<OFMessage> messages);
  }

  /** Hears the traffic of all channels, whoever caused it. */
  interface Listener {
    /** Whether a message may go to a switch. It must not block. */
    boolean permits(Dpid dpid, OFMessage message);

    /** Runs on the sender's thread, once the message is on its way. */
    void sent(Dpid dpid, OFMessage message);

    /**
     * Takes each message, and each part of a reply, as it comes off the wire. It must not block.
     *
     * @return the messages that ONOS is to get in its place
     */
    List<OFMessage> admit(Dpid dpid, OFMessage message);

    /** Runs for each message that ONOS gets, in the order in which they came. */
    void arrived(Dpid dpid, OFMessage message);

    /** Runs once ONOS has dealt with a message. A reply in several parts arrives whole. */
    void handled(Dpid dpid, OFMessage message);
  }
}
