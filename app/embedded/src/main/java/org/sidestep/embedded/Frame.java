package org.sidestep.embedded;

import static com.google.common.collect.ImmutableList.toImmutableList;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.projectfloodlight.openflow.exceptions.OFParseError;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.sidestep.openflow.Errors;
import org.sidestep.openflow.PacketIns;
import org.sidestep.openflow.SwitchException;

/**
 * The bytes of one OpenFlow message. OpenFlowJ refuses a whole message for one extension that it
 * does not know, so a message stays in this form until its reader knows what a refusal should cost.
 */
final class Frame {
  static final OFFactory OF13 = OFFactories.getFactory(OFVersion.OF_13);
  static final int VERSION = 4;
  static final int HEADER = 8;

  static final int HELLO = 0;
  static final int ERROR = 1;
  static final int ECHO_REQUEST = 2;
  static final int FEATURES_REPLY = 6;
  static final int PACKET_IN = 10;
  static final int PORT_STATUS = 12;
  static final int MULTIPART_REPLY = 19;
  static final int BARRIER_REPLY = 21;
  static final int ROLE_REPLY = 25;

  private static final int MAX_LENGTH = 0xffff;

  private final byte[] bytes;

  /** Takes over the array, and sets the length in its header. */
  Frame(byte[] bytes) {
    if (bytes.length > MAX_LENGTH) {
      throw new SwitchException("a rule of " + bytes.length + " bytes is too large for OpenFlow");
    }
    this.bytes = bytes;
    ByteBuffer.wrap(bytes).putShort(2, (short) bytes.length);
  }

  static Frame of(OFMessage message) {
    ByteBuf buffer = Unpooled.buffer();
    message.writeTo(buffer);
    return new Frame(ByteBufUtil.getBytes(buffer));
  }

  int version() {
    return u8(0);
  }

  int type() {
    return u8(1);
  }

  int xid() {
    return i32(4);
  }

  int length() {
    return bytes.length;
  }

  int u8(int offset) {
    return slice(offset, offset + 1)[0] & 0xff;
  }

  int u16(int offset) {
    return ByteBuffer.wrap(slice(offset, offset + 2)).getShort() & 0xffff;
  }

  int i32(int offset) {
    return ByteBuffer.wrap(slice(offset, offset + 4)).getInt();
  }

  byte[] slice(int from, int to) {
    if (to > bytes.length || from > to) {
      throw new SwitchException("a message is shorter than its content");
    }
    return Arrays.copyOfRange(bytes, from, to);
  }

  Frame withXid(int xid) {
    return new Frame(ByteBuffer.wrap(bytes.clone()).putInt(4, xid).array());
  }

  /** The same packet-in without the match fields that would keep it from being parsed. */
  Frame withoutUnknownFields() {
    return new Frame(PacketIns.withoutUnknownFields(bytes));
  }

  ByteBuf buffer() {
    return Unpooled.wrappedBuffer(bytes);
  }

  /** Empty if the message is malformed, of another kind, or uses an unknown extension. */
  <T extends OFMessage> Optional<T> tryParse(Class<T> kind) {
    try {
      return Optional.ofNullable(OF13.getReader().readFrom(buffer()))
          .filter(kind::isInstance)
          .map(kind::cast);
    } catch (OFParseError | RuntimeException e) {
      return Optional.empty();
    }
  }

  <T extends OFMessage> T parse(Class<T> kind) {
    return tryParse(kind)
        .orElseThrow(() -> new SwitchException("a message of type " + type() + " is malformed"));
  }

  /** The entries of all the parts of a reply. */
  static <R extends OFMessage, E> List<E> entries(
      List<Frame> parts, Class<R> kind, Function<R, List<E>> entries) {
    return parts.stream()
        .flatMap(part -> entries.apply(part.parse(kind)).stream())
        .collect(toImmutableList());
  }

  /** Puts an error message into words. */
  String describeError() {
    return tryParse(OFErrorMsg.class)
        .map(Errors::describe)
        .orElseGet(() -> "error type " + u16(8) + ", code " + u16(10));
  }
}
