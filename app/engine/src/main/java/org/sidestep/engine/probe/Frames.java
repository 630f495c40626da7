package org.sidestep.engine.probe;

import java.nio.ByteBuffer;
import org.sidestep.engine.model.Mac;

/** Writes and reads the Ethernet headers of probes. */
final class Frames {
  static final int HEADER = 14;
  static final int TYPE_AT = 12;

  private static final int SOURCE_AT = 6;

  private Frames() {}

  /** Starts a frame from the controller's own address. */
  static void putHeader(ByteBuffer frame, Mac destination, int type) {
    put(put(frame, destination), PacketIn.CONTROLLER).putShort((short) type);
  }

  static ByteBuffer put(ByteBuffer frame, Mac address) {
    return frame.putShort((short) (address.value() >>> Integer.SIZE)).putInt((int) address.value());
  }

  static Mac source(ByteBuffer frame) {
    return Mac.of(frame.getLong(SOURCE_AT) >>> Short.SIZE);
  }
}
