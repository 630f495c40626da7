package org.sidestep.embedded;

import static org.sidestep.embedded.Frame.OF13;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.sidestep.openflow.SwitchException;

/** Pairs the replies on one connection with its requests. It belongs to the event loop. */
final class Requests {
  static final int TIMEOUT_TICKS = 200;

  private static final int MAX_REPLY_BYTES = 64 << 20;
  private static final int MORE_PARTS = 1;

  private final Consumer<Frame> out;
  private final Map<Integer, Request> byXid = new HashMap<>();
  private final Set<Request> open = new LinkedHashSet<>();
  private int lastXid;

  Requests(Consumer<Frame> out) {
    this.out = out;
  }

  /** Sends the commands and a barrier. Ends at the barrier's reply, with the first rejection. */
  CompletableFuture<Void> confirm(List<Command> commands) {
    Request request = new Request(Frame.BARRIER_REPLY);
    commands.forEach(command -> request.subjects.put(send(command.frame(), request), command));
    send(Frame.of(OF13.buildBarrierRequest().build()), request);
    return request.result.thenAccept(replies -> {});
  }

  /** Sends a multipart request, and collects every part of the reply. */
  CompletableFuture<List<Frame>> ask(OFMessage question) {
    Request request = new Request(Frame.MULTIPART_REPLY);
    send(Frame.of(question), request);
    return request.result;
  }

  /** The same for what a switch may not support: a refusal counts as a reply with no parts. */
  CompletableFuture<List<Frame>> askIfSupported(OFMessage question, int replyType) {
    Request request = new Request(replyType);
    request.mayBeRefused = true;
    send(Frame.of(question), request);
    return request.result;
  }

  /** Takes a reply or an error. Returns false if no open request has its transaction id. */
  boolean accept(Frame reply) {
    Request request = byXid.get(reply.xid());
    if (request != null) {
      request.accept(reply);
    }
    return request != null;
  }

  void tick() {
    for (Request request : List.copyOf(open)) {
      if (++request.silentTicks >= TIMEOUT_TICKS) {
        request.fail("the switch did not answer");
      }
    }
  }

  void failAll(String why) {
    List.copyOf(open).forEach(request -> request.fail(why));
  }

  private int send(Frame frame, Request request) {
    // Messages that expect no reply go out with zero.
    lastXid = lastXid == Integer.MAX_VALUE ? 1 : lastXid + 1;
    open.add(request);
    byXid.put(lastXid, request);
    request.xids.add(lastXid);
    out.accept(frame.withXid(lastXid));
    return lastXid;
  }

  private final class Request {
    private final int replyType;
    private final CompletableFuture<List<Frame>> result = new CompletableFuture<>();
    private final List<Integer> xids = new ArrayList<>();
    private final Map<Integer, Command> subjects = new HashMap<>();
    private final List<Frame> parts = new ArrayList<>();
    private Optional<String> rejection = Optional.empty();
    private boolean mayBeRefused;
    private int replyBytes;
    private int silentTicks;

    Request(int replyType) {
      this.replyType = replyType;
    }

    void accept(Frame reply) {
      silentTicks = 0;
      Command command = subjects.get(reply.xid());
      if (reply.type() == Frame.ERROR) {
        String error = reply.describeError();
        if (mayBeRefused) {
          forget();
          result.complete(List.of());
        } else if (command == null) {
          fail("the switch refused a request: " + error);
        } else if (rejection.isEmpty()) {
          rejection = Optional.of("the switch rejected " + command.subject() + ": " + error);
        }
      } else if (reply.type() != replyType || command != null) {
        throw new SwitchException("a reply does not fit its request");
      } else {
        collect(reply);
      }
    }

    private void collect(Frame part) {
      replyBytes += part.length();
      if (replyBytes > MAX_REPLY_BYTES) {
        throw new SwitchException("a reply is larger than " + (MAX_REPLY_BYTES >> 20) + " MiB");
      }
      parts.add(part);
      if (replyType == Frame.MULTIPART_REPLY && (part.u16(10) & MORE_PARTS) != 0) {
        return;
      }
      if (rejection.isPresent()) {
        fail(rejection.get());
      } else {
        forget();
        result.complete(parts);
      }
    }

    void fail(String why) {
      forget();
      result.completeExceptionally(new SwitchException(why));
    }

    private void forget() {
      open.remove(this);
      xids.forEach(byXid::remove);
    }
  }
}
