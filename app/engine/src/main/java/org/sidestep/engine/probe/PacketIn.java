package org.sidestep.engine.probe;

import java.nio.ByteBuffer;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Protocols;

/** A frame that a switch has passed to the controller, with the port that it came in by. */
public final class PacketIn {
  /** The controller's own address, to which its probes return. No host has it. */
  public static final Mac CONTROLLER = Mac.of(0x0253_6964_6573L);

  private final SwitchPort port;
  private final byte[] frame;

  /** Keeps the array. */
  public PacketIn(SwitchPort port, byte[] frame) {
    this.port = port;
    this.frame = frame;
  }

  /** Whether a frame may be one of the engine's probes, or the answer to one. */
  public static boolean mayBeProbe(byte[] frame) {
    if (frame.length < Frames.HEADER) {
      return false;
    }
    ByteBuffer bytes = ByteBuffer.wrap(frame);
    return bytes.getLong(0) >>> Short.SIZE == CONTROLLER.value()
        || Short.toUnsignedInt(bytes.getShort(Frames.TYPE_AT)) == Protocols.BDDP;
  }

  public SwitchPort port() {
    return port;
  }

  public ByteBuffer frame() {
    return ByteBuffer.wrap(frame).asReadOnlyBuffer();
  }
}
