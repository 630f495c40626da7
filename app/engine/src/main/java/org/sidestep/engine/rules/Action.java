package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;
import java.util.Locale;

/** One thing that a flow or a bucket does to a packet. */
@AutoValue
public abstract class Action {
  /** The kinds of action, in the order in which a switch runs those of a bucket. */
  public enum Type {
    POP_VLAN,
    /** Pops the outer label. The argument is the ethertype of what lies beneath. */
    POP_MPLS,
    /** Pushes a label (0x8847), which copies the label beneath it. A bucket can push only one. */
    PUSH_MPLS,
    /** Pushes an 802.1Q tag (0x8100), which copies the VID and PCP of the tag beneath it. */
    PUSH_VLAN,
    SET_VLAN_VID,
    SET_VLAN_PCP,
    SET_MPLS_LABEL,
    /** Chooses the queue of later outputs. ONOS accepts it in a flow, but not in a bucket. */
    SET_QUEUE,
    GROUP,
    /** Sends by a port. The switch drops the copy if that is the port that it came in by. */
    OUTPUT,
    /** Sends by the port that the packet came in by. */
    OUTPUT_IN_PORT,
    /** Sends the whole packet to the controller. */
    OUTPUT_CONTROLLER
  }

  public abstract Type type();

  /** The port, group id, queue, VID, PCP, label or ethertype; zero for the types that take none. */
  public abstract int argument();

  public static Action of(Type type, int argument) {
    return new AutoValue_Action(type, argument);
  }

  public static Action popVlan() {
    return new AutoValue_Action(Type.POP_VLAN, 0);
  }

  public static Action pushVlan() {
    return new AutoValue_Action(Type.PUSH_VLAN, 0);
  }

  public static Action setVlanVid(int vid) {
    return new AutoValue_Action(Type.SET_VLAN_VID, vid);
  }

  public static Action setVlanPcp(int pcp) {
    return new AutoValue_Action(Type.SET_VLAN_PCP, pcp);
  }

  public static Action popMpls(int ethType) {
    return new AutoValue_Action(Type.POP_MPLS, ethType);
  }

  public static Action pushMpls() {
    return new AutoValue_Action(Type.PUSH_MPLS, 0);
  }

  public static Action setMplsLabel(int label) {
    return new AutoValue_Action(Type.SET_MPLS_LABEL, label);
  }

  public static Action setQueue(int queue) {
    return new AutoValue_Action(Type.SET_QUEUE, queue);
  }

  public static Action group(int id) {
    return new AutoValue_Action(Type.GROUP, id);
  }

  public static Action output(int port) {
    return new AutoValue_Action(Type.OUTPUT, port);
  }

  public static Action outputInPort() {
    return new AutoValue_Action(Type.OUTPUT_IN_PORT, 0);
  }

  public static Action outputController() {
    return new AutoValue_Action(Type.OUTPUT_CONTROLLER, 0);
  }

  @Override
  public final String toString() {
    String name = type().name().toLowerCase(Locale.ROOT);
    switch (type()) {
      case POP_MPLS:
        return name + ":0x" + Integer.toHexString(argument());
      case SET_MPLS_LABEL:
      case SET_VLAN_VID:
      case SET_VLAN_PCP:
      case SET_QUEUE:
      case GROUP:
      case OUTPUT:
        return name + ":" + Integer.toUnsignedString(argument());
      default:
        return name;
    }
  }
}
