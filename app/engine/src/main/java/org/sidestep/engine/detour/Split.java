package org.sidestep.engine.detour;

import static java.util.Objects.requireNonNull;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.NextHops;
import org.sidestep.engine.pipeline.Slice;
import org.sidestep.engine.telemetry.FlowMeter;

/** The slices of one overloaded direction of a link, and which of them are detoured. */
final class Split {
  private final SwitchPort port;
  private final Map<NextHops, Map<Slice, Boolean>> pairs = new LinkedHashMap<>();

  Split(SwitchPort port) {
    this.port = port;
  }

  /** Slices a pair's traffic, unless it is sliced. Nothing is detoured yet. */
  void slice(NextHops pair) {
    if (!pairs.containsKey(pair)) {
      adopt(pair, Maps.toMap(Slice.coarsest(), slice -> false));
    }
  }

  /** Takes a pair's slices as they are. */
  void adopt(NextHops pair, Map<Slice, Boolean> slices) {
    pairs.put(pair, new LinkedHashMap<>(slices));
  }

  Set<NextHops> pairs() {
    return pairs.keySet();
  }

  boolean has(NextHops pair, Slice slice, boolean detoured) {
    return Boolean.valueOf(detoured).equals(slices(pair).get(slice));
  }

  void set(NextHops pair, Slice slice, boolean detoured) {
    slices(pair).put(slice, detoured);
  }

  /** Replaces a slice that is not detoured with its parts. */
  void cut(NextHops pair, Slice slice) {
    slices(pair).remove(slice);
    slice.cut().forEach(part -> set(pair, part, false));
  }

  int size() {
    return pairs.values().stream().mapToInt(Map::size).sum();
  }

  int detouredSlices() {
    return pairs.values().stream()
        .mapToInt(slices -> Collections.frequency(slices.values(), true))
        .sum();
  }

  Set<NextHops> detouredPairs() {
    return Maps.filterValues(pairs, slices -> slices.containsValue(true)).keySet();
  }

  Map<NextHops, Map<Slice, Boolean>> snapshot() {
    return ImmutableMap.copyOf(Maps.transformValues(pairs, ImmutableMap::copyOf));
  }

  /** The slices that are, or are not, detoured, fastest first. Empty unless all have a rate. */
  Optional<List<Piece>> pieces(Measurements measurements, boolean detoured) {
    return pieces(measurements, detoured, FlowMeter.WINDOW);
  }

  /** The same, with rates over at most the last {@code within}. */
  Optional<List<Piece>> pieces(Measurements measurements, boolean detoured, Duration within) {
    List<Piece> pieces = new ArrayList<>();
    for (NextHops pair : pairs.keySet()) {
      for (Slice slice : Maps.filterValues(slices(pair), state -> state == detoured).keySet()) {
        Optional<Double> rate = measurements.rate(port.dpid(), slice.key(pair), within);
        if (rate.isEmpty()) {
          return Optional.empty();
        }
        pieces.add(new AutoValue_Split_Piece(pair, slice, rate.get()));
      }
    }
    pieces.sort(Comparator.comparingDouble(Piece::rate).reversed());
    return Optional.of(pieces);
  }

  static double total(List<Piece> pieces) {
    return pieces.stream().mapToDouble(Piece::rate).sum();
  }

  private Map<Slice, Boolean> slices(NextHops pair) {
    return requireNonNull(pairs.get(pair));
  }

  /** A slice of one pair's traffic, with its rate in bit/s. */
  @AutoValue
  abstract static class Piece {
    abstract NextHops pair();

    abstract Slice slice();

    abstract double rate();
  }
}
