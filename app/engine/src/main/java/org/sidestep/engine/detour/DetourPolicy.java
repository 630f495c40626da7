package org.sidestep.engine.detour;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.NextHops;
import org.sidestep.engine.pipeline.Slice;
import org.sidestep.engine.sbr.Sbr;

/**
 * Decides, from one round of measurements to the next, which flows take their backup entries. It
 * belongs to one thread, and must be given only measurements made since its last decision took
 * effect.
 */
public final class DetourPolicy {
  private final SortedMap<SwitchPort, Relief> reliefs = new TreeMap<>();
  private final Map<SwitchPort, Relief> recent = new HashMap<>();
  private final Map<SwitchPort, Duration> lastInZone = new HashMap<>();
  private Fabric fabric = Fabric.conventional(Network.builder().build());
  private BackupPaths paths = new BackupPaths(fabric, Sbr.tables(fabric.network()));
  private Set<SwitchPort> failureZone = Set.of();

  /** Follows a new plan. Detours whose next hops still exist go on. */
  public void follow(Fabric planned, RoutingTables tables, Set<SwitchPort> zone) {
    fabric = planned;
    paths = new BackupPaths(planned, tables);
    failureZone = zone;
    reliefs.keySet().removeIf(port -> planned.arc(port) == Network.NONE);
    reliefs.forEach((port, relief) -> relief.split().pairs().retainAll(paths(port).keySet()));
  }

  /** Takes over those of an earlier controller's detours that fit the plan, and says so. */
  public List<String> adopt(Detours installed) {
    Set<SwitchPort> adopted = new TreeSet<>();
    installed
        .slices()
        .forEach(
            (dpid, pairs) ->
                pairs.forEach(
                    (pair, slices) -> {
                      SwitchPort port = SwitchPort.of(dpid, pair.primary());
                      if (fabric.arc(port) != Network.NONE && paths(port).containsKey(pair)) {
                        reliefs
                            .computeIfAbsent(port, key -> new Relief(port, Optional.empty()))
                            .adopt(pair, slices);
                        adopted.add(port);
                      }
                    }));
    return adopted.stream()
        .map(port -> name(port) + " keeps the detours that its switch holds")
        .collect(toImmutableList());
  }

  /** Ends the detours that the mode does not allow now, and says so. */
  public List<String> enforce(DetourSettings settings, Duration now) {
    lastInZone.values().removeIf(time -> now.compareTo(time.plus(settings.quietTime())) > 0);
    failureZone.forEach(port -> lastInZone.put(port, now));
    List<String> news = new ArrayList<>();
    for (SwitchPort port : List.copyOf(reliefs.keySet())) {
      if (!isAllowed(port, settings)) {
        reliefs.remove(port);
        news.add(
            name(port)
                + ": all flows return, as "
                + (settings.mode() == DetourSettings.Mode.OFF
                        || !Detours.mayStart(port.dpid(), fabric.limits())
                    ? "detours are off"
                    : "no failure's traffic passes"));
      }
    }
    return news;
  }

  /** Makes one round of decisions, most loaded link first, and returns their reasons. */
  public List<String> decide(Measurements measurements, DetourSettings settings, Duration now) {
    Forecast forecast = new Forecast(fabric, measurements, settings);
    reliefs.forEach((port, relief) -> noteDetoured(port, relief.split(), measurements, forecast));
    List<Integer> arcs = new ArrayList<>();
    for (int arc = 0; arc < 2 * fabric.network().linkCount(); arc++) {
      SwitchPort port = fabric.start(arc);
      boolean overloaded = forecast.own(arc) >= settings.overload() && isAllowed(port, settings);
      if (overloaded || (reliefs.containsKey(port) && forecast.isMeasured(arc))) {
        arcs.add(arc);
      }
    }
    arcs.sort(Comparator.comparingDouble(forecast::own).reversed());
    List<String> news = new ArrayList<>();
    for (int arc : arcs) {
      SwitchPort port = fabric.start(arc);
      Relief relief =
          reliefs.computeIfAbsent(
              port, key -> new Relief(port, Optional.ofNullable(recent.remove(port))));
      Decision decision =
          new Decision(fabric.network(), arc, relief.split(), paths.of(arc), forecast, settings);
      relief
          .decide(decision, forecast.own(arc), measurements, settings, now)
          .ifPresent(why -> news.add(name(port) + " is " + why));
    }
    recent.putAll(Maps.filterValues(reliefs, Relief::isOver));
    reliefs.values().removeIf(Relief::isOver);
    recent.values().removeIf(relief -> relief.isForgotten(now));
    return news;
  }

  /**
   * What each measured link would be offered, in bit/s, if nothing were detoured off it or onto it.
   * LSPs are rerouted by these loads, which the decisions made here leave as they are, so the two
   * cannot chase each other.
   */
  public Map<SwitchPort, Double> undetouredLoads(
      Measurements measurements, DetourSettings settings) {
    Forecast forecast = new Forecast(fabric, measurements, settings);
    reliefs.forEach((port, relief) -> noteDetoured(port, relief.split(), measurements, forecast));
    Map<SwitchPort, Double> loads = new HashMap<>();
    for (int arc = 0; arc < 2 * fabric.network().linkCount(); arc++) {
      Relief relief = reliefs.get(fabric.start(arc));
      Optional<Double> away =
          relief == null
              ? Optional.of(0.0)
              : relief.split().pieces(measurements, true).map(Split::total);
      if (forecast.isMeasured(arc) && away.isPresent() && Double.isFinite(forecast.capacity(arc))) {
        loads.put(fabric.start(arc), forecast.own(arc) * forecast.capacity(arc) + away.get());
      }
    }
    return loads;
  }

  /** What the switches should have. */
  public Detours wanted(DetourSettings settings) {
    Map<Dpid, Map<NextHops, Map<Slice, Boolean>>> slices = new HashMap<>();
    reliefs.forEach(
        (port, relief) -> {
          if (relief.split().size() > 0) {
            slices
                .computeIfAbsent(port.dpid(), dpid -> new LinkedHashMap<>())
                .putAll(relief.split().snapshot());
          }
        });
    return slices.isEmpty()
        ? Detours.none()
        : Detours.of(settings.limit(), Maps.transformValues(slices, ImmutableMap::copyOf));
  }

  /** The overloaded links, with or without detours, in the order of their ports. */
  public ImmutableList<Detour> describe(Measurements measurements) {
    return reliefs.entrySet().stream()
        .map(entry -> describe(entry.getKey(), entry.getValue(), measurements))
        .collect(toImmutableList());
  }

  private Detour describe(SwitchPort port, Relief relief, Measurements measurements) {
    Split split = relief.split();
    Optional<Double> rate = split.pieces(measurements, true).map(Split::total);
    Optional<Double> kept = split.pieces(measurements, false).map(Split::total);
    Optional<Double> share =
        rate.flatMap(moved -> kept.map(rest -> moved == 0 ? 0 : moved / (moved + rest)));
    Set<String> via = new HashSet<>();
    for (NextHops pair : split.detouredPairs()) {
      requireNonNull(paths(port).get(pair))
          .forEach(arc -> via.add(fabric.network().links().get(Network.linkOf(arc)).id()));
    }
    return Detour.of(port, split.size(), split.detouredSlices(), rate, share, via, relief.reason());
  }

  /** Until detoured slices have been counted, any part of their path's load may be theirs. */
  private void noteDetoured(
      SwitchPort port, Split split, Measurements measurements, Forecast forecast) {
    Optional<List<Split.Piece>> pieces = split.pieces(measurements, true);
    for (NextHops pair : split.detouredPairs()) {
      double rate =
          pieces
              .map(
                  all ->
                      all.stream()
                          .filter(piece -> piece.pair().equals(pair))
                          .mapToDouble(Split.Piece::rate)
                          .sum())
              .orElse(Double.POSITIVE_INFINITY);
      forecast.noteDetoured(requireNonNull(paths(port).get(pair)), rate);
    }
  }

  private boolean isAllowed(SwitchPort port, DetourSettings settings) {
    if (!Detours.mayStart(port.dpid(), fabric.limits())) {
      return false;
    }
    return settings.mode() == DetourSettings.Mode.ALWAYS
        || (settings.mode() == DetourSettings.Mode.ON_FAILURE && lastInZone.containsKey(port));
  }

  private Map<NextHops, Set<Integer>> paths(SwitchPort port) {
    return paths.of(fabric.arc(port));
  }

  private String name(SwitchPort port) {
    return Reasons.name(fabric.network(), fabric.arc(port));
  }
}
