package org.sidestep.engine.control;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import org.junit.jupiter.api.Test;

class EventLogTest {
  @Test
  void keepsOnlyTheLatestThousand() {
    EventLog log = new EventLog(Clock.systemUTC());

    for (int i = 1; i <= 1500; i++) {
      log.add(Event.Kind.HOST, "event " + i);
    }

    assertThat(log.all())
        .extracting(Event::message)
        .hasSize(1000)
        .startsWith("event 501")
        .endsWith("event 1500");
  }
}
