package org.sidestep.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.embedded.EmbeddedChannel;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SlowClientsTest {
  private final SlowClients clients = new SlowClients();

  @Test
  void closesAConnectionWhenItsTimeIsUpButNotWhileTheServerWorks() {
    EmbeddedChannel channel = waiting(0);
    assertThat(isOpenAfter(channel, 9)).isTrue();
    clients.end(channel);
    assertThat(isOpenAfter(channel, 1000)).isTrue();

    clients.await(channel, 10);
    clients.hold(channel, 1);

    assertThat(isOpenAfter(channel, 9)).isTrue();
    assertThat(isOpenAfter(channel, 1)).isFalse();
  }

  @Test
  void freesMemoryFromTheOldestThatHoldsAny() {
    int half = SlowClients.MAX_BYTES / 2;
    waiting(half).close();

    assertThat(Stream.of(waiting(0), waiting(half), waiting(half), waiting(1)))
        .extracting(EmbeddedChannel::isOpen)
        .containsExactly(true, false, true, true);
  }

  @Test
  void sendsAnAnswerThatIsLargerThanTheLimitByItself() {
    assertThat(waiting(SlowClients.MAX_BYTES + 1).isOpen()).isTrue();
  }

  private EmbeddedChannel waiting(int bytes) {
    EmbeddedChannel channel = new EmbeddedChannel();
    channel.freezeTime();
    clients.await(channel, 10);
    clients.hold(channel, bytes);
    return channel;
  }

  private static boolean isOpenAfter(EmbeddedChannel channel, int seconds) {
    channel.advanceTimeBy(seconds, TimeUnit.SECONDS);
    channel.runScheduledPendingTasks();
    return channel.isOpen();
  }
}
