package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.sidestep.engine.model.Dpid;
import org.sidestep.openflow.PacketIns;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sidestep's handlers in the Netty pipeline of each switch's connection, for which ONOS has no
 * hook. One decides which messages pass, in either direction. The other drops unknown match fields
 * from packet-ins: ONOS closes a connection for each that it cannot parse, as are all that come by
 * an IPv6 tunnel. Safe for any thread.
 */
final class Tap implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Tap.class);
  private static final String DECODER = "ofmessagedecoder";
  private static final String READER = "handler";
  private static final String FILTER = "sidestep-packet-in-filter";
  private static final String GATE = "sidestep-gate";
  private static final int HEADER = 8;
  private static final int PACKET_IN = 10;

  private final BiFunction<Dpid, OFMessage, List<OFMessage>> admit;
  private final BiPredicate<Dpid, OFMessage> permits;
  private final Runnable onFailure;
  private final Map<Object, Channel> tapped = new ConcurrentHashMap<>();
  private final ChannelFutureListener forget = closed -> tapped.values().remove(closed.channel());
  private volatile boolean failed;

  /** The first two are the methods of an {@link OpenFlow.Listener}. */
  Tap(
      BiFunction<Dpid, OFMessage, List<OFMessage>> admit,
      BiPredicate<Dpid, OFMessage> permits,
      Runnable onFailure) {
    this.admit = admit;
    this.permits = permits;
    this.onFailure = onFailure;
  }

  /**
   * Taps the connection of one of ONOS's switch objects, ahead of whatever is sent next. Returns
   * false if that cannot be done in this ONOS.
   */
  boolean attach(Object onosSwitch, Dpid dpid) {
    if (failed || tapped.containsKey(onosSwitch)) {
      return !failed;
    }
    try {
      Channel channel = (Channel) channelOf(channelOf(onosSwitch));
      tapped.computeIfAbsent(
          onosSwitch,
          key -> {
            channel.eventLoop().execute(() -> insert(channel.pipeline(), dpid));
            return channel;
          });
    } catch (ReflectiveOperationException | RuntimeException e) {
      giveUp(e);
    }
    return !failed;
  }

  /** Leaves the pipelines as they were. What a filter has buffered passes on to the decoder. */
  @Override
  public void close() {
    tapped.values().forEach(channel -> channel.eventLoop().execute(() -> remove(channel)));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Removing a listener returns the same future.
  private void remove(Channel channel) {
    channel.closeFuture().removeListener(forget);
    Stream.of(FILTER, GATE)
        .filter(name -> channel.pipeline().get(name) != null)
        .forEach(channel.pipeline()::remove);
  }

  /** The decoder may hold the start of a message, which it hands to what replaces it. */
  @SuppressWarnings("FutureReturnValueIgnored") // Adding a listener returns the same future.
  private void insert(ChannelPipeline pipeline, Dpid dpid) {
    pipeline.channel().closeFuture().addListener(forget);
    if (!pipeline.channel().isActive() || pipeline.get(FILTER) != null) {
      return;
    }
    try {
      Method create = pipeline.get(DECODER).getClass().getMethod("getInstance");
      pipeline.addBefore(READER, GATE, new Gate(dpid));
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
    onFailure.run();
    LOG.warn("This ONOS keeps its OpenFlow connections in an unknown way", cause);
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

  private final class Gate extends ChannelDuplexHandler {
    private final Dpid dpid;

    Gate(Dpid dpid) {
      this.dpid = dpid;
    }

    /** ONOS writes its messages in lists, and warns of an empty one. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The promise has the outcome.
    public void write(ChannelHandlerContext context, Object messages, ChannelPromise promise) {
      if (!(messages instanceof Iterable)) {
        context.write(messages, promise);
        return;
      }
      List<OFMessage> permitted =
          Streams.stream((Iterable<?>) messages)
              .map(OFMessage.class::cast)
              .filter(message -> permits.test(dpid, message))
              .collect(toImmutableList());
      if (permitted.isEmpty()) {
        promise.trySuccess();
      } else {
        context.write(permitted, promise);
      }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (message instanceof OFMessage) {
        admit.apply(dpid, (OFMessage) message).forEach(context::fireChannelRead);
      } else {
        context.fireChannelRead(message);
      }
    }
  }

  private static final class Filter extends ByteToMessageDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      if (in.readableBytes() < HEADER) {
        return;
      }
      int length = Math.max(HEADER, in.getUnsignedShort(in.readerIndex() + 2));
      if (in.readableBytes() >= length && in.getByte(in.readerIndex() + 1) != PACKET_IN) {
        out.add(in.readRetainedSlice(length));
      } else if (in.readableBytes() >= length) {
        byte[] message = new byte[length];
        in.readBytes(message);
        out.add(Unpooled.wrappedBuffer(PacketIns.withoutUnknownFields(message)));
      }
    }
  }
}
