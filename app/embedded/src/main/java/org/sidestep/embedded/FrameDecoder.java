package org.sidestep.embedded;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;
import org.sidestep.openflow.SwitchException;

/** Cuts a stream of bytes into OpenFlow messages. */
final class FrameDecoder extends ByteToMessageDecoder {
  private static final int TLS_HANDSHAKE = 0x1603;

  private boolean first = true;

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (in.readableBytes() < Frame.HEADER) {
      return;
    }
    if (first && in.getUnsignedShort(in.readerIndex()) == TLS_HANDSHAKE) {
      in.skipBytes(in.readableBytes());
      throw new SwitchException("it speaks TLS, and the controller has been given no key");
    }
    first = false;
    int length = in.getUnsignedShort(in.readerIndex() + 2);
    if (length < Frame.HEADER) {
      in.skipBytes(in.readableBytes());
      throw new SwitchException("a message claims a length of " + length + " bytes");
    }
    if (in.readableBytes() >= length) {
      out.add(new Frame(ByteBufUtil.getBytes(in.readSlice(length))));
    }
  }
}
