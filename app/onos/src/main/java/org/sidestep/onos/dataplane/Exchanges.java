package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.sidestep.openflow.Errors;

/** Pairs a switch's messages with our requests as they arrive, whatever ONOS then makes of them. */
final class Exchanges {
  private final OpenFlow.Channel channel;
  private final Map<Long, Exchange> open = new ConcurrentHashMap<>();

  Exchanges(OpenFlow.Channel channel) {
    this.channel = channel;
  }

  /**
   * Sends messages of which the last asks for statistics. The result holds every part of its reply,
   * and the errors that any of them caused. A caller that gives up must complete it.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The result itself is returned.
  CompletableFuture<List<OFMessage>> ask(List<OFMessage> messages) {
    long xid = Xids.nextPair();
    Exchange exchange = new Exchange();
    open.put(xid, exchange);
    exchange.result.whenComplete((replies, failure) -> open.remove(xid));
    for (int i = 0; i < messages.size(); i++) {
      channel.send(
          messages.get(i).createBuilder().setXid(i == messages.size() - 1 ? xid : xid + 1).build());
    }
    return exchange.result;
  }

  /** Takes the switch's messages, on one thread. */
  void arrived(OFMessage message) {
    Exchange exchange = open.get(message.getXid() & ~1L);
    if (exchange == null) {
      return;
    }
    exchange.replies.add(message);
    if (message.getXid() % 2 == 0 && !hasMore(message)) {
      exchange.result.complete(exchange.replies);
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

  private static final class Exchange {
    private final List<OFMessage> replies = new ArrayList<>();
    private final CompletableFuture<List<OFMessage>> result = new CompletableFuture<>();
  }
}
