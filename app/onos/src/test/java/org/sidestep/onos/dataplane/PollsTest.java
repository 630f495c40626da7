package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.onos.dataplane.WireForms.OF;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.protocol.OFStatsRequest;
import org.projectfloodlight.openflow.types.OFGroup;
import org.sidestep.openflow.SwitchException;

class PollsTest {
  private static final OFMessage FIRST_PART =
      OF.buildFlowStatsReply().setFlags(Set.of(OFStatsReplyFlags.REPLY_MORE)).build();
  private static final OFMessage FLOWS = OF.buildFlowStatsReply().build();
  private static final OFMessage GROUP_COUNTERS = OF.buildGroupStatsReply().build();
  private static final OFMessage GROUPS = OF.buildGroupDescStatsReply().build();

  private static final Duration QUIET = Duration.ofSeconds(2);

  private final QuietTimer quiet = new QuietTimer();
  private final Polls polls = new Polls(true, Runnable::run, quiet);

  @Test
  void aReplyPassesWholeOrNotAtAll() {
    assertThat(polls.admit(FIRST_PART)).isEmpty();
    polls.change(() -> {});
    quiet.tick(QUIET);
    assertThat(polls.admit(FLOWS)).isEmpty();

    assertThat(polls.admit(FIRST_PART)).isEmpty();
    assertThat(polls.admit(FLOWS)).containsExactly(FIRST_PART, FLOWS);
  }

  @Test
  void theTwoRepliesAboutGroupsShareTheirFate() {
    polls.change(() -> assertThat(polls.admit(GROUP_COUNTERS)).isEmpty());
    quiet.tick(QUIET);
    assertThat(polls.admit(GROUPS)).isEmpty();

    assertThat(polls.admit(GROUP_COUNTERS)).isEmpty();
    assertThat(polls.admit(GROUPS)).containsExactly(GROUP_COUNTERS, GROUPS);
    polls.handled(GROUPS);
    assertThat(polls.settled()).isNotDone();
    polls.handled(GROUP_COUNTERS);
    assertThat(polls.settled()).isDone();
  }

  @Test
  void aStoreIsNotChangedWhileOnosComparesIt() {
    polls.admit(FLOWS);

    CompletableFuture<Void> flows = polls.flows.record(() -> {});

    assertThat(polls.groups.record(() -> {})).isDone();
    assertThat(flows).isNotDone();
    assertThat(polls.admit(FLOWS)).isEmpty();
    polls.handled(FLOWS);
    assertThat(flows).isCompleted();
  }

  @Test
  void aComparisonThatNeverEndsIsForgiven() {
    polls.admit(FLOWS);
    CompletableFuture<Void> flows = polls.flows.record(() -> {});

    polls.tick(Duration.ofSeconds(9));

    assertThat(flows).isCompleted();
  }

  @Test
  void aRecordThatFailsHoldsUpNoOther() {
    CompletableFuture<Void> failed =
        polls.meters.record(
            () -> {
              throw new SwitchException("no quorum");
            });

    assertThat(failed).isCompletedExceptionally();
    assertThat(polls.meters.record(() -> {})).isCompleted();
  }

  @Test
  void threePollsInARowGiveWayToAnUpdate() {
    polls.change(() -> {});

    for (int poll = 0; poll < 3; poll++) {
      assertThat(polls.admit(FLOWS)).isEmpty();
    }
    assertThat(polls.admit(FLOWS)).containsExactly(FLOWS);
  }

  @Test
  void threeRequestsInARowAreNotEvenSentDuringAnUpdate() {
    List<OFStatsRequest<?>> round =
        List.of(
            OF.buildFlowStatsRequest().build(),
            OF.buildTableStatsRequest().build(),
            OF.buildGroupStatsRequest().setGroup(OFGroup.ALL).build(),
            OF.buildGroupDescStatsRequest().build());
    polls.change(() -> {});

    for (int poll = 0; poll < 3; poll++) {
      assertThat(round).noneMatch(polls::permits);
    }
    assertThat(round).allMatch(polls::permits);
    assertThat(polls.admit(FLOWS)).containsExactly(FLOWS);
    assertThat(polls.permits(round.get(0))).isFalse();
    assertThat(polls.tick(Duration.ofSeconds(5))).isFalse();
    polls.handled(FLOWS);
    assertThat(polls.tick(Duration.ZERO)).isTrue();
  }

  @Test
  void anUpdateElsewhereDefersOnlyThePollsOfASwitchThatIsTaken() {
    Polls left = new Polls(true, Runnable::run, quiet);
    polls.change(() -> {});
    quiet.tick(QUIET);

    new Polls(true, Runnable::run, quiet).change(() -> {});

    assertThat(polls.admit(FLOWS)).isEmpty();
    assertThat(left.admit(FLOWS)).containsExactly(FLOWS);
  }

  @Test
  void aDroppedPollOfFlowsIsRepeatedWhenTheNextWouldBeDue() {
    polls.change(() -> polls.admit(FLOWS));

    assertThat(polls.tick(Duration.ofSeconds(4))).isFalse();
    assertThat(polls.tick(Duration.ofSeconds(1))).isTrue();
    assertThat(polls.tick(Duration.ofSeconds(9))).isFalse();
  }
}
