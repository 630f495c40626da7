package org.sidestep.engine.verify;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.verify.Arrivals.Arrival;
import org.sidestep.engine.verify.Arrivals.Move;

/**
 * What is known of a unicast packet from one arrival on, if the intact network neither copies nor
 * loops it. It holds for every source whose packet takes that path, so a failure is walked once,
 * from where it first shows to where it shows no more. Any drop counts as a black hole here.
 */
final class UnicastPath {
  /** Gives the outcome of a full walk, and is told which packets an answer holds for. */
  static final class Judge {
    private final Walker walker;
    private final Walker.Probe probe;

    Judge(Walker walker, Walker.Probe probe) {
      this.walker = walker;
      this.probe = probe;
    }

    Outcome walk(Arrival from, Failure failure) {
      return walker.walk(probe, from, failure);
    }
  }

  /** A path that is longer is left to a full walk, which can tell whether it is a loop. */
  private static final int MAX_HOPS = 4096;

  /** Marks an arrival while its path is followed, and for good if that forks or comes back. */
  private static final UnicastPath NONE =
      new UnicastPath(Outcome.LOOP, new BitSet(0), Bdd.ALL, null);

  private final Outcome outcome;

  /** The failures that show here or further on. */
  private final BitSet relevant;

  /** The packets that take the same path in the intact network. */
  private final int alike;

  private final @Nullable Arrival next;
  private @Nullable List<Map.Entry<Integer, Outcome>> exceptions;

  /** The packets that also have the same exceptions. */
  private int alikeUnderFailures = Bdd.ALL;

  private UnicastPath(Outcome outcome, BitSet relevant, int alike, @Nullable Arrival next) {
    this.outcome = outcome;
    this.relevant = relevant;
    this.alike = alike;
    this.next = next;
  }

  /**
   * Null if the packet has no single path. An arrival must always be given the same set and judge.
   */
  static @Nullable UnicastPath from(Arrival start, FailureSet set, Judge judge) {
    if (start.path == null) {
      Deque<Arrival> pending = new ArrayDeque<>();
      for (Arrival at = start; at != null && at.path == null; ) {
        at.path = NONE;
        Move move = at.move(Failure.none());
        if (at.tooDeep || move.forks()) {
          return null;
        }
        pending.push(at);
        at = move.next.length == 0 ? null : move.next[0];
      }
      pending.forEach(at -> at.path = extend(at, set, judge));
    }
    return requireNonNull(start.path).outcome == Outcome.LOOP ? null : start.path;
  }

  private static UnicastPath extend(Arrival at, FailureSet set, Judge judge) {
    Move move = at.move(Failure.none());
    Arrival next = move.next.length == 0 ? null : move.next[0];
    UnicastPath rest = next == null ? null : next.path;
    BitSet relevant = rest == null ? new BitSet() : (BitSet) rest.relevant.clone();
    for (int link : move.consultedLinks) {
      for (int number : set.ofLink(link)) {
        relevant.set(number);
      }
    }
    Outcome outcome = rest == null ? judge.walk(at, Failure.none()) : rest.outcome;
    return new UnicastPath(
        move.oversize == null ? outcome : outcome.oversized(),
        relevant,
        rest == null ? move.alike : judge.walker.both(move.alike, rest.alike),
        next);
  }

  /** In the intact network. */
  Outcome outcome() {
    return outcome;
  }

  /**
   * The numbers of the single failures with another outcome, for an arrival that has a single path,
   * on which it does not arrive too large. Leaves the walker with the packets that fare alike.
   */
  static List<Map.Entry<Integer, Outcome>> exceptions(Arrival start, FailureSet set, Judge judge) {
    Deque<Arrival> pending = new ArrayDeque<>();
    List<Map.Entry<Integer, Outcome>> known = null;
    judge.walker.forgetAlike();
    for (Arrival at = start; at != null && known == null; at = requireNonNull(at.path).next) {
      known = requireNonNull(at.path).exceptions;
      if (known == null) {
        pending.push(at);
      } else {
        judge.walker.restrictAlike(requireNonNull(at.path).alikeUnderFailures);
      }
    }
    List<Map.Entry<Integer, Outcome>> exceptions = known == null ? List.of() : known;
    for (Arrival at : pending) {
      exceptions = requireNonNull(at.path).settle(at, exceptions, set, judge);
    }
    return exceptions;
  }

  /** A failure that shows here is decided here, whatever it would do further on. */
  private List<Map.Entry<Integer, Outcome>> settle(
      Arrival at, List<Map.Entry<Integer, Outcome>> later, FailureSet set, Judge judge) {
    List<Integer> here = new ArrayList<>();
    List<Map.Entry<Integer, Outcome>> found = new ArrayList<>();
    for (int link : at.move(Failure.none()).consultedLinks) {
      for (int number : set.ofLink(link)) {
        if (!here.contains(number)) {
          here.add(number);
          Outcome fate = fate(at, number, set, judge);
          if (fate != outcome) {
            found.add(Map.entry(number, fate));
          }
        }
      }
    }
    for (Map.Entry<Integer, Outcome> exception : later) {
      if (!here.contains(exception.getKey())) {
        found.add(exception);
      }
    }
    judge.walker.restrictAlike(alike);
    alikeUnderFailures = judge.walker.alike();
    exceptions = found;
    return found;
  }

  private static Outcome fate(Arrival start, int number, FailureSet set, Judge judge) {
    Failure failure = set.get(number);
    Arrival at = start;
    boolean oversized = false;
    Outcome fate = null;
    for (int hops = 0; hops < MAX_HOPS && !at.tooDeep; hops++) {
      UnicastPath path = from(at, set, judge);
      if (path != null && !path.relevant.get(number)) {
        judge.walker.restrictAlike(path.alike);
        fate = path.outcome;
        break;
      }
      Move move = at.move(failure);
      if (move.forks() || move.next.length == 0 || failure.hasLink(move.nextLinks[0])) {
        break;
      }
      judge.walker.restrictAlike(move.alike);
      oversized |= move.oversize != null;
      at = move.next[0];
    }
    fate = fate == null ? judge.walk(at, failure) : fate;
    return oversized ? fate.oversized() : fate;
  }
}
