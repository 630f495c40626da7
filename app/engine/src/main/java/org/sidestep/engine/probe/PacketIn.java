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
    return isForController(frame) || isBddp(frame);
  }

  /**
   * Whether a frame is an echo. One is never sent by its port: the switch is told to hand it back
   * as if that port had received it.
   */
  public static boolean isEcho(byte[] frame) {
    return frame.length >= Frames.HEADER && isForController(frame) && isBddp(frame);
  }

  public boolean isEcho() {
    return isEcho(frame);
  }

  public SwitchPort port() {
    return port;
  }

  public ByteBuffer frame() {
    return ByteBuffer.wrap(frame).asReadOnlyBuffer();
  }

  /** A copy of the frame. */
  public byte[] bytes() {
    return frame.clone();
  }

  private static boolean isForController(byte[] frame) {
    return ByteBuffer.wrap(frame).getLong(0) >>> Short.SIZE == CONTROLLER.value();
  }

  private static boolean isBddp(byte[] frame) {
    return Short.toUnsignedInt(ByteBuffer.wrap(frame).getShort(Frames.TYPE_AT)) == Protocols.BDDP;
  }
}
