package org.sidestep.openflow;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.io.ByteArrayDataOutput;
import com.google.common.io.ByteStreams;
import java.util.List;
import java.util.Optional;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFPort;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Protocols;

/** Writes the controller's own LLDP frames, and the messages that send them. */
public final class Lldp {
  public static final int HEADER = 14;

  /** Where the chassis id, the port id and the description lie in a frame, as hexadecimal text. */
  public static final int DPID_AT = 17;

  public static final int PORT_AT = 36;
  public static final int DESCRIPTION_AT = 50;

  private static final long NEAREST_BRIDGE = 0x0180_c200_000eL;
  private static final long NO_SOURCE = 0x0200_0000_0000L;
  private static final int WHOLE_FRAME = 0xffff;
  private static final int END = 0;
  private static final int CHASSIS_ID = 1;
  private static final int PORT_ID = 2;
  private static final int TIME_TO_LIVE = 3;
  private static final int PORT_DESCRIPTION = 4;
  private static final String LOCALLY_ASSIGNED = "\7";
  private static final String FIVE_SECONDS = "\0\5";

  private Lldp() {}

  /** A frame that names the port that it leaves by, and holds an ASCII description. */
  public static byte[] frame(SwitchPort from, Optional<Mac> source, String description) {
    ByteArrayDataOutput frame = ByteStreams.newDataOutput();
    frame.write(MacAddress.of(NEAREST_BRIDGE).getBytes());
    frame.write(MacAddress.of(source.map(Mac::value).orElse(NO_SOURCE)).getBytes());
    frame.writeShort(Protocols.LLDP);
    writeTlv(frame, CHASSIS_ID, LOCALLY_ASSIGNED + from.dpid());
    writeTlv(frame, PORT_ID, LOCALLY_ASSIGNED + String.format("%08x", from.port()));
    writeTlv(frame, TIME_TO_LIVE, FIVE_SECONDS);
    writeTlv(frame, PORT_DESCRIPTION, description);
    writeTlv(frame, END, "");
    return frame.toByteArray();
  }

  /** The message that sends a frame by a port, or has an echo returned from that port. */
  public static OFMessage packetOut(OFFactory factory, int port, byte[] frame) {
    boolean echo = PacketIn.isEcho(frame);
    OFPort out = echo ? OFPort.CONTROLLER : OFPort.of(port);
    return factory
        .buildPacketOut()
        .setInPort(echo ? OFPort.of(port) : OFPort.CONTROLLER)
        .setActions(List.of(factory.actions().output(out, echo ? WHOLE_FRAME : 0)))
        .setData(frame)
        .setXid(0)
        .build();
  }

  private static void writeTlv(ByteArrayDataOutput frame, int type, String value) {
    frame.writeShort(type << 9 | value.length());
    frame.write(value.getBytes(US_ASCII));
  }
}
