package org.sidestep.embedded;

import io.netty.channel.Channel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * Bounds the HTTP connections on which it is the client's turn: to send its request, or to take its
 * answer. Whoever has kept the server waiting longest goes first, so idle connections cannot lock a
 * prompt client out. It belongs to the event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A close cannot fail in a way that matters.
final class SlowClients {
  static final int MAX_CONNECTIONS = 512;
  static final int MAX_BYTES = 128 << 20;

  private final Map<Channel, Wait> waits = new LinkedHashMap<>();
  private long bytes;

  /** Closes the connection after some time, unless the wait ends or is replaced before. */
  void await(Channel channel, int seconds) {
    end(channel);
    waits.put(
        channel,
        new Wait(channel.eventLoop().schedule(() -> evict(channel), seconds, TimeUnit.SECONDS)));
    channel.closeFuture().addListener(closed -> end(channel));
    if (waits.size() > MAX_CONNECTIONS) {
      evict(waits.keySet().iterator().next());
    }
  }

  /** Counts memory that a wait ties up. It makes room only at the cost of other connections. */
  void hold(Channel channel, int more) {
    Wait wait = waits.get(channel);
    if (wait == null) {
      return;
    }
    wait.bytes += more;
    bytes += more;
    if (bytes > MAX_BYTES) {
      for (Map.Entry<Channel, Wait> other : List.copyOf(waits.entrySet())) {
        if (bytes > MAX_BYTES && other.getValue().bytes > 0 && !other.getKey().equals(channel)) {
          evict(other.getKey());
        }
      }
    }
  }

  void end(Channel channel) {
    Wait wait = waits.remove(channel);
    if (wait != null) {
      wait.timer.cancel(false);
      bytes -= wait.bytes;
    }
  }

  private void evict(Channel channel) {
    end(channel);
    channel.close();
  }

  private static final class Wait {
    private final Future<?> timer;
    private long bytes;

    Wait(Future<?> timer) {
      this.timer = timer;
    }
  }
}
