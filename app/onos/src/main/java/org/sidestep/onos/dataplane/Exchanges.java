package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.projectfloodlight.openflow.exceptions.OFParseError;
import org.projectfloodlight.openflow.protocol.OFBarrierReply;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.sidestep.openflow.Errors;
import org.sidestep.openflow.SwitchException;

/**
 * Sidestep's own requests on one of ONOS's connections. ONOS must not see their replies: it would
 * take each for one of its polls, and compare it with its stores.
 */
final class Exchanges {
  /** Far from ONOS's own transaction ids, which count up from zero and down from the top. */
  private static final long FIRST_XID = 0xe000_0000L;

  private static final long XIDS = 1 << 28;

  /** One for all connections, as a reply may outlast the spell of mastership that asked for it. */
  private static final AtomicLong SENT = new AtomicLong();

  private final OpenFlow.Channel channel;
  private final OFFactory factory;

  /** By the id of the last message, which is the one that is always answered. */
  private final NavigableMap<Long, Exchange> open = new ConcurrentSkipListMap<>();

  Exchanges(OpenFlow.Channel channel, OFFactory factory) {
    this.channel = channel;
    this.factory = factory;
  }

  /** Whether a switch's message answers one of ours, however late. */
  static boolean isOurs(OFMessage message) {
    return (message instanceof OFStatsReply
            || message instanceof OFBarrierReply
            || message instanceof OFErrorMsg)
        && hasOurId(message);
  }

  static boolean hasOurId(OFMessage message) {
    return message.getXid() >= FIRST_XID && message.getXid() < FIRST_XID + XIDS;
  }

  /** Every part of the reply to a request, or its error. A caller that gives up must cancel it. */
  CompletableFuture<List<OFMessage>> ask(OFMessage request) {
    return send(List.of(request)).replies;
  }

  /**
   * Sends changes and a barrier. The result has the cause for each that the switch rejected, by its
   * place in the list. A caller that gives up must cancel it.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The result itself is returned.
  CompletableFuture<Map<Integer, String>> confirm(List<OFMessage> changes) {
    List<OFMessage> messages = new ArrayList<>(changes);
    messages.add(factory.buildBarrierRequest().build());
    Exchange exchange = send(messages);
    CompletableFuture<Map<Integer, String>> result = exchange.replies.thenApply(exchange::errors);
    result.whenComplete((errors, failure) -> exchange.replies.cancel(false));
    return result;
  }

  /** Takes the messages that are {@link #isOurs}, on one thread. */
  void arrived(OFMessage reply) {
    Map.Entry<Long, Exchange> next = open.ceilingEntry(reply.getXid());
    if (next != null && next.getValue().first <= reply.getXid()) {
      Exchange exchange = next.getValue();
      exchange.parts.add(reply);
      if (reply.getXid() == next.getKey() && !hasMore(reply)) {
        exchange.replies.complete(exchange.parts);
      }
    }
  }

  static boolean hasMore(OFMessage part) {
    return part instanceof OFStatsReply
        && ((OFStatsReply) part).getFlags().contains(OFStatsReplyFlags.REPLY_MORE);
  }

  /** The first error among the replies. */
  static Optional<String> refusal(List<OFMessage> replies) {
    return Streams.stream(Iterables.filter(replies, OFErrorMsg.class))
        .findFirst()
        .map(Errors::describe);
  }

  static <R extends OFMessage, E> List<E> entries(
      List<OFMessage> replies, Class<R> kind, Function<R, List<E>> entries) {
    return Streams.stream(Iterables.filter(replies, kind))
        .flatMap(part -> entries.apply(part).stream())
        .collect(toImmutableList());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The exchange holds the result.
  private Exchange send(List<OFMessage> messages) {
    int count = messages.size();
    long end = SENT.updateAndGet(sent -> (sent + count > XIDS ? 0 : sent) + count);
    Exchange exchange = new Exchange(FIRST_XID + end - count, count);
    List<OFMessage> numbered = new ArrayList<>(count);
    for (OFMessage message : messages) {
      numbered.add(
          translate(message).createBuilder().setXid(exchange.first + numbered.size()).build());
    }
    long last = exchange.first + count - 1;
    open.put(last, exchange);
    exchange.replies.whenComplete((replies, failure) -> open.remove(last));
    channel.send(numbered);
    return exchange;
  }

  /** Sidestep's changes have the same bytes in OpenFlow 1.3 and 1.4, but for the version. */
  private OFMessage translate(OFMessage message) {
    if (message.getVersion() == factory.getVersion()) {
      return message;
    }
    ByteBuf bytes = Unpooled.buffer();
    message.writeTo(bytes);
    try {
      return factory.getReader().readFrom(bytes.setByte(0, factory.getVersion().getWireVersion()));
    } catch (OFParseError e) {
      throw new SwitchException("a change cannot be put in " + factory.getVersion(), e);
    }
  }

  private static final class Exchange {
    private final long first;
    private final int count;
    private final List<OFMessage> parts = new ArrayList<>();
    private final CompletableFuture<List<OFMessage>> replies = new CompletableFuture<>();

    Exchange(long first, int count) {
      this.first = first;
      this.count = count;
    }

    Map<Integer, String> errors(List<OFMessage> answers) {
      Map<Integer, String> errors = new LinkedHashMap<>();
      for (OFErrorMsg error : Iterables.filter(answers, OFErrorMsg.class)) {
        errors.put((int) (error.getXid() - first), Errors.describe(error));
      }
      if (errors.containsKey(count - 1)) {
        throw new SwitchException("the switch refused a barrier: " + errors.get(count - 1));
      }
      return errors;
    }
  }
}
