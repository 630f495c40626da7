package org.sidestep.engine.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.engine.control.Activity.Cause.LSP;
import static org.sidestep.engine.control.Activity.Cause.TOPOLOGY;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ActivityTest {
  private long millis;
  private final Activity activity =
      new Activity(
          new Clock() {
            @Override
            public ZoneId getZone() {
              return ZoneOffset.UTC;
            }

            @Override
            public Clock withZone(ZoneId zone) {
              return this;
            }

            @Override
            public Instant instant() {
              return Instant.ofEpochMilli(millis);
            }
          });

  @BeforeEach
  void start() {
    activity.observe(false, false);
    activity.want(TOPOLOGY, "whole");
    update(5000);
    activity.observe(true, true);
  }

  @Test
  void theStartIsNotTimed() {
    assertThat(activity.reactions(TOPOLOGY).count()).isZero();
    assertThat(activity.convergence().count()).isZero();
  }

  @Test
  void aReactionLastsUntilTheFirstCompleteUpdateThatBeganAfterItsCause() {
    activity.want(TOPOLOGY, "cut");
    activity.observe(false, false);
    activity.updateStarted();
    millis += 20;
    activity.updateStarted();
    activity.want(LSP, 1);
    millis += 30;
    activity.updateCompleted();
    update(200);
    activity.observe(true, true);

    assertThat(activity.reactions(TOPOLOGY).sum()).hasMillis(50);
    assertThat(activity.reactions(TOPOLOGY).atMost())
        .containsEntry(Duration.ofMillis(25), 0L)
        .containsEntry(Duration.ofMillis(50), 1L)
        .containsEntry(Duration.ofMillis(100), 1L);
    assertThat(activity.reactions(LSP).sum()).hasMillis(230);
    assertThat(activity.convergence().sum()).hasMillis(250);
  }

  @Test
  void aChangeThatUndoesItselfIsNotChargedToALaterUpdate() {
    activity.want(TOPOLOGY, "cut");
    activity.want(TOPOLOGY, "whole");
    activity.observe(true, true);
    update(60_000);

    assertThat(activity.reactions(TOPOLOGY).count()).isZero();
  }

  private void update(long duration) {
    activity.updateStarted();
    millis += duration;
    activity.updateCompleted();
  }
}
