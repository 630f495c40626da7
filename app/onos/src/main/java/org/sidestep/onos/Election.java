package org.sidestep.onos;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.onosproject.cluster.LeadershipService;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.StorageException;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.onos.cluster.Fence;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides whether this node leads. ONOS elects the leader, but a node learns late that it has lost,
 * and ONOS's own terms start again with each version of ONOS. So the winner begins a term in the
 * {@link Head}, and every write asks there whether its term still lasts.
 */
final class Election implements Fence {
  /** How long an answer of the store is trusted, by a clock that runs on in a frozen process. */
  static final Duration LEASE = Duration.ofMillis(200);

  private static final Logger LOG = LoggerFactory.getLogger(Election.class);
  private static final Reading NO_READING = new Reading(-1, 0);

  private final LeadershipService leadership;
  private final String topic;
  private final NodeId local;
  private final Supplier<ConsistentMap<String, String>> map;
  private final LongSupplier nanoTime;
  private OptionalLong held = OptionalLong.empty();
  private boolean standing;
  private volatile boolean alone;
  private volatile Reading reading = NO_READING;

  Election(
      LeadershipService leadership,
      String topic,
      NodeId local,
      Supplier<ConsistentMap<String, String>> map,
      LongSupplier nanoTime) {
    this.leadership = leadership;
    this.topic = topic;
    this.local = local;
    this.map = map;
    this.nanoTime = nanoTime;
  }

  /**
   * Says that the store is inside this ONOS, and serves no other. Only this node can then begin a
   * term, so a write need not wait for the store, which a large network keeps busy.
   */
  void setAlone(boolean hasStoreToItself) {
    alone = hasStoreToItself;
  }

  /**
   * The term in which this node leads. Call it on one thread, with more than {@link #LEASE} between
   * calls: a new term is given out only by the next call, when no node trusts the last one any
   * more.
   *
   * @param willing whether to begin a term if this node is elected
   */
  OptionalLong review(BooleanSupplier willing) {
    try {
      // ONOS drops a candidate whose session has run out, as it does in a pause.
      if (!standing || !leadership.getCandidates(topic).contains(local)) {
        leadership.runForLeadership(topic);
        standing = true;
      }
      if (held.isEmpty()) {
        if (local.equals(leadership.getLeader(topic)) && willing.getAsBoolean()) {
          held = begin();
        }
        return OptionalLong.empty();
      } else if (otherLeader().isPresent() || Head.of(map.get()).term() > held.getAsLong()) {
        held = OptionalLong.empty();
      }
    } catch (StorageException e) {
      LOG.debug("ONOS's store cannot say who leads", e);
    }
    return held;
  }

  /** The leader, as far as this node knows, unless that is this node. Fit for any thread. */
  Optional<NodeId> otherLeader() {
    try {
      return Optional.ofNullable(leadership.getLeader(topic)).filter(node -> !node.equals(local));
    } catch (StorageException e) {
      return Optional.empty();
    }
  }

  @Override
  public boolean isCurrent(long term) {
    Reading last = reading;
    long now = nanoTime.getAsLong();
    if (last.term != term || (!alone && now - last.time > LEASE.toNanos())) {
      try {
        last = new Reading(Head.latest(map.get()).term(), now);
      } catch (RuntimeException e) {
        throw new UnavailableException("cannot read ONOS's store: " + e, e);
      }
      reading = last;
    }
    return last.term == term;
  }

  void withdraw() {
    leadership.withdraw(topic);
  }

  /** If this node is deposed after it has asked, its successor's swap makes this one fail. */
  private OptionalLong begin() {
    Head head = Head.of(map.get());
    // Unlike the leader of one topic, this is never answered from the node's cache.
    if (!leadership.ownedTopics(local).contains(topic)) {
      standing = false;
      return OptionalLong.empty();
    }
    long next = head.term() + 1;
    boolean begun = head.swap(map.get(), next, head.pieces());
    reading = NO_READING;
    return begun ? OptionalLong.of(next) : OptionalLong.empty();
  }

  /** The term that the store named when it was asked at some time. */
  private static final class Reading {
    private final long term;
    private final long time;

    Reading(long term, long time) {
      this.term = term;
      this.time = time;
    }
  }
}
