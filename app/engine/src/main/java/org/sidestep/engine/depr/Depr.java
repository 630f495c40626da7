package org.sidestep.engine.depr;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Network;

/**
 * Decides once per monitoring interval which LSPs leave congested links and which return. It
 * belongs to one thread, and must be given only loads that were measured since its last moves took
 * effect.
 *
 * <p>Under steady load it settles: each move narrows a gap in utilisation, and an LSP returns only
 * to a path that stays well below the threshold with it.
 */
public final class Depr {
  /** An LSP returns if its own path would then be at this part of the threshold or less. */
  private static final double RETURN_BELOW = 0.85;

  private Map<List<Object>, Duration> roomSince = new HashMap<>();

  /**
   * Makes one round of moves, and returns how many.
   *
   * @param loads for each arc in bit/s, or NaN if it is not known
   * @param holdDown how long an LSP's own path must have had room before it returns
   */
  public int review(
      Network network,
      double[] loads,
      List<? extends ReroutableLsp> reroutables,
      DeprSettings settings,
      Duration holdDown,
      Duration now) {
    Round round = new Round(network, loads, settings);
    Map<List<Object>, Duration> stillRoom = new HashMap<>();
    int moves = 0;
    for (ReroutableLsp reroutable : reroutables) {
      for (Partial partial : reroutable.partials()) {
        boolean off = settings.method() == DeprSettings.Method.OFF;
        if (off
            || round.utilizationWith(
                    reroutable.path().subList(partial.from(), partial.to()), reroutable)
                <= RETURN_BELOW * settings.threshold()) {
          List<Object> key = List.of(reroutable.id(), partial);
          Duration since = roomSince.getOrDefault(key, now);
          stillRoom.put(key, since);
          if ((off || now.compareTo(since.plus(holdDown)) >= 0)
              && round.move(
                  reroutable,
                  Round.without(reroutable, partial.from(), partial.from() + 1),
                  off ? "rerouting is off" : "its own path has room again")) {
            stillRoom.remove(key);
            moves++;
          }
        }
      }
    }
    roomSince = stillRoom;
    return settings.method() == DeprSettings.Method.OFF
        ? moves
        : moves + relieve(network, round, reroutables);
  }

  /** The most congested link comes first, and on it the fastest LSP. */
  private static int relieve(
      Network network, Round round, List<? extends ReroutableLsp> reroutables) {
    List<Integer> congested =
        IntStream.range(0, 2 * network.linkCount())
            .filter(round::isCongested)
            .boxed()
            .sorted(Comparator.comparingDouble(round::utilization).reversed())
            .collect(toImmutableList());
    if (congested.isEmpty()) {
      return 0;
    }
    List<ReroutableLsp> fastestFirst =
        ImmutableList.sortedCopyOf(
            Comparator.comparingDouble(ReroutableLsp::rate).reversed(), reroutables);
    int moves = 0;
    for (int arc : congested) {
      for (ReroutableLsp reroutable : fastestFirst) {
        if (round.isCongested(arc)
            && reroutable.rate() > 0
            && Partial.taken(reroutable.path(), reroutable.partials()).contains(arc)
            && round.relieve(arc, reroutable)) {
          moves++;
        }
      }
    }
    return moves;
  }
}
