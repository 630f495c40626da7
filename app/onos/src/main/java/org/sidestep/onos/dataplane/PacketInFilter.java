package org.sidestep.onos.dataplane;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.sidestep.openflow.PacketIns;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Drops unknown match fields from packet-ins before ONOS reads them. ONOS closes the connection of
 * a switch for each packet-in that it cannot parse, as are all that come by an IPv6 tunnel. It has
 * no hook for this, so a handler is put into the Netty pipeline of each connection. Safe for any
 * thread.
 */
final class PacketInFilter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PacketInFilter.class);
  private static final String DECODER = "ofmessagedecoder";
  private static final String FILTER = "sidestep-packet-in-filter";
  private static final int HEADER = 8;

  private final Set<Channel> filtered = ConcurrentHashMap.newKeySet();
  private volatile boolean failed;

  /** Filters the connection of one of ONOS's switch objects from now on, if it does not yet. */
  @SuppressWarnings("FutureReturnValueIgnored") // Adding a listener returns the same future.
  void cover(Object onosSwitch) {
    if (failed) {
      return;
    }
    try {
      Channel channel = (Channel) channelOf(channelOf(onosSwitch));
      if (filtered.add(channel)) {
        channel.closeFuture().addListener(closed -> filtered.remove(channel));
        channel.eventLoop().execute(() -> insert(channel.pipeline()));
      }
    } catch (ReflectiveOperationException | RuntimeException e) {
      giveUp(e);
    }
  }

  /** Leaves the pipelines as they were. What a filter has buffered passes on to the decoder. */
  @Override
  public void close() {
    for (Channel channel : filtered) {
      channel
          .eventLoop()
          .execute(
              () -> {
                if (channel.pipeline().get(FILTER) != null) {
                  channel.pipeline().remove(FILTER);
                }
              });
    }
  }

  /** The decoder may hold the start of a message, which it hands to what replaces it. */
  private void insert(ChannelPipeline pipeline) {
    ChannelHandler decoder = pipeline.get(DECODER);
    if (decoder == null || pipeline.get(FILTER) != null) {
      return;
    }
    try {
      Method create = decoder.getClass().getMethod("getInstance");
      String interim = FILTER + "-decoder";
      pipeline.addAfter(DECODER, interim, (ChannelHandler) create.invoke(null));
      pipeline.replace(DECODER, FILTER, new Filter());
      // The interim decoder has had only whole messages, and makes way for one of the usual name.
      pipeline.replace(interim, DECODER, (ChannelHandler) create.invoke(null));
    } catch (ReflectiveOperationException | RuntimeException e) {
      giveUp(e);
    }
  }

  private void giveUp(Exception cause) {
    failed = true;
    LOG.warn("This ONOS will disconnect a switch that has an IPv6 tunnel for a port", cause);
  }

  /** ONOS's switch and its session each keep the next layer in a field of this name. */
  private static Object channelOf(Object owner) throws ReflectiveOperationException {
    for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals("channel")) {
          field.setAccessible(true);
          return requireNonNull(field.get(owner));
        }
      }
    }
    throw new NoSuchFieldException("channel");
  }

  private static final class Filter extends ByteToMessageDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      if (in.readableBytes() < HEADER) {
        return;
      }
      int length = Math.max(HEADER, in.getUnsignedShort(in.readerIndex() + 2));
      if (in.readableBytes() >= length) {
        byte[] message = new byte[length];
        in.readBytes(message);
        out.add(Unpooled.wrappedBuffer(PacketIns.withoutUnknownFields(message)));
      }
    }
  }
}
