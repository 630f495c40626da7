package org.sidestep.onos.dataplane;

import com.google.common.util.concurrent.MoreExecutors;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsRequest;

/**
 * ONOS's own polls of one switch. ONOS makes the switch agree with its stores whenever a reply
 * arrives, so it would undo a change that only one of the two has yet. A reply is therefore dropped
 * if it meets a change, and a store is not changed while ONOS is comparing a reply with it.
 *
 * <p>The comparisons are most of ONOS's work in a large network, so on a switch that Sidestep has
 * taken, a few in a row also give way to an update of any switch. Safe for any thread.
 */
final class Polls {
  /** An error in one of ONOS's listeners keeps ours from hearing that the comparison has ended. */
  private static final Duration LONGEST_COMPARISON = Duration.ofSeconds(8);

  private static final int MOST_POLLS_DEFERRED = 3;

  /** The period of ONOS's polls of flows, unless it has been set. */
  private static final Duration REPEAT_AFTER = Duration.ofSeconds(5);

  final Kind flows = new Kind();
  final Kind groups = new Kind();
  final Kind meters = new Kind();

  private final Executor threads;
  private final boolean countsGroups;
  private final QuietTimer quiet;
  private boolean changing;
  private boolean taken;
  private boolean askedGroups = true;
  private int tablesDropped;

  /**
   * ONOS polls the groups of a switch that counts them with two requests, and pairs the replies.
   */
  Polls(boolean countsGroups, Executor threads, QuietTimer quiet) {
    this.quiet = quiet;
    this.countsGroups = countsGroups;
    this.threads = threads;
  }

  /** Runs what changes the switch, and calls {@link Kind#record} for it. One runs at a time. */
  void change(Runnable change) {
    synchronized (this) {
      changing = true;
      taken = true;
      quiet.disturb();
      List.of(flows, groups, meters).forEach(kind -> kind.spoiled |= !kind.parts.isEmpty());
    }
    try {
      change.run();
    } finally {
      synchronized (this) {
        changing = false;
        quiet.disturb();
      }
    }
  }

  /** Whether one of ONOS's requests is to be sent. A switch has to work for its reply, too. */
  synchronized boolean permits(OFStatsRequest<?> request) {
    switch (request.getStatsType()) {
      case FLOW:
        return flows.ask();
      case GROUP:
        askedGroups = groups.ask();
        return askedGroups;
      case GROUP_DESC:
        return countsGroups ? askedGroups : groups.ask();
      case TABLE:
        tablesDropped = givesWay(tablesDropped) ? tablesDropped + 1 : 0;
        return tablesDropped == 0;
      default:
        return true;
    }
  }

  /** Takes each message for ONOS as it comes off the wire, and returns those that it is to get. */
  synchronized List<OFMessage> admit(OFMessage message) {
    Kind kind = kindOf(message);
    if (kind == null) {
      return List.of(message);
    }
    kind.parts.add(message);
    kind.spoiled |= changing || !kind.last.isDone();
    boolean awaitsDescriptions = kind == groups && !(message instanceof OFGroupDescStatsReply);
    return Exchanges.hasMore(message) || awaitsDescriptions ? List.of() : kind.release();
  }

  /** ONOS has dealt with a message. */
  void handled(OFMessage message) {
    CompletableFuture<Void> ended = null;
    synchronized (this) {
      Kind kind = kindOf(message);
      if (kind != null && kind.unhandled > 0 && --kind.unhandled == 0) {
        ended = kind.comparison;
      }
    }
    if (ended != null) {
      ended.complete(null);
    }
  }

  /**
   * Lets time pass. Returns whether to poll the flows in ONOS's place, which takes half a minute to
   * ask again for a reply that it has missed.
   */
  boolean tick(Duration elapsed) {
    List<CompletableFuture<Void>> overdue = new ArrayList<>();
    boolean due;
    synchronized (this) {
      for (Kind kind : List.of(flows, groups, meters)) {
        kind.comparedFor = kind.comparedFor.plus(elapsed);
        if (kind.comparedFor.compareTo(LONGEST_COMPARISON) > 0) {
          overdue.add(kind.comparison);
        }
      }
      if (changing) {
        quiet.disturb();
      }
      flows.missedFor = flows.missed ? flows.missedFor.plus(elapsed) : Duration.ZERO;
      due = !changing && flows.last.isDone() && flows.missedFor.compareTo(REPEAT_AFTER) >= 0;
      if (due) {
        flows.missed = false;
        flows.missedFor = Duration.ZERO;
      }
    }
    overdue.forEach(comparison -> comparison.complete(null));
    return due;
  }

  /** Completes once the stores have every change so far, and ONOS has ended its comparisons. */
  synchronized CompletableFuture<Void> settled() {
    return CompletableFuture.allOf(flows.last, groups.last, meters.last);
  }

  private boolean givesWay(int dropped) {
    return taken && !quiet.isQuiet() && dropped < MOST_POLLS_DEFERRED;
  }

  private @Nullable Kind kindOf(OFMessage message) {
    if (!(message instanceof OFStatsReply)) {
      return null;
    }
    switch (((OFStatsReply) message).getStatsType()) {
      case FLOW:
        return flows;
      case GROUP:
      case GROUP_DESC:
        return groups;
      case METER:
        return meters;
      default:
        return null;
    }
  }

  /** The polls of one kind of rule, and the changes to its store, which take turns. */
  final class Kind {
    private final List<OFMessage> parts = new ArrayList<>();
    private boolean spoiled;
    private boolean missed;
    private Duration missedFor = Duration.ZERO;
    private int dropped;
    private int unhandled;
    private Duration comparedFor = Duration.ZERO;
    private CompletableFuture<Void> comparison = CompletableFuture.completedFuture(null);
    private CompletableFuture<Void> last = comparison;

    /** Runs a change to the store: at once, or on another thread when its turn comes. */
    @SuppressWarnings("FutureReturnValueIgnored") // The outcome goes to the result.
    CompletableFuture<Void> record(Runnable write) {
      CompletableFuture<Void> ended = new CompletableFuture<>();
      CompletableFuture<Void> before;
      synchronized (Polls.this) {
        before = last;
        last = ended;
      }
      CompletableFuture<Void> result =
          before.thenRunAsync(write, before.isDone() ? MoreExecutors.directExecutor() : threads);
      result.whenComplete((done, failure) -> ended.complete(null));
      return result;
    }

    private boolean ask() {
      boolean deferred = givesWay(dropped);
      dropped += deferred ? 1 : 0;
      missed |= deferred;
      return !deferred;
    }

    /** ONOS joins the parts of every reply but that about meters. */
    private List<OFMessage> release() {
      spoiled |= givesWay(dropped);
      dropped = spoiled ? dropped + 1 : 0;
      List<OFMessage> reply = spoiled ? List.of() : List.copyOf(parts);
      missed = spoiled;
      if (!spoiled) {
        unhandled = this == meters ? parts.size() : this == groups && countsGroups ? 2 : 1;
        comparedFor = Duration.ZERO;
        comparison = new CompletableFuture<>();
        last = comparison;
      }
      parts.clear();
      spoiled = false;
      return reply;
    }
  }
}
