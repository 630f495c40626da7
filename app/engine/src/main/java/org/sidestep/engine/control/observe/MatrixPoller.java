package org.sidestep.engine.control.observe;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Ordering;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.IngressFlows;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.BusyEdges;
import org.sidestep.engine.telemetry.FloodWatch;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.IngressMeter;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.engine.telemetry.TrafficMatrix;

/**
 * Measures the traffic matrix, and finds the edge ports that are over the flood limit, by the flows
 * that the ingress switches have anyway. A switch is read only while the matrix is in demand, or
 * while one of its edge ports receives enough to be over that limit.
 */
public final class MatrixPoller {
  private static final Duration SHORTEST_PERIOD = Duration.ofSeconds(2);

  /** Bounds the work to 5,000 flows a second. */
  private static final Duration PERIOD_PER_FLOW = Duration.ofNanos(200_000);

  /** A switch's traffic is unknown once it has missed this many rounds. */
  private static final int STALE_ROUNDS = 3;

  /** How long the matrix goes on being measured after someone has asked for it. */
  private static final Duration DEMAND_LASTS = Duration.ofMinutes(10);

  /** How long the first to ask waits for switches that have not been measured yet. */
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

  private static final Duration REVIEW_PERIOD = Duration.ofMillis(500);

  private final LoopContext loop;
  private final Function<Dpid, Optional<PortCounters>> ports;
  private final Map<Dpid, Source> sources = new TreeMap<>();
  private final Map<Dpid, TrafficMatrix.Row> rows = new ConcurrentHashMap<>();
  private Map<Mac, Host> hosts = Map.of();
  private Map<Integer, Dpid> byTag = Map.of();
  private int floodLimit;
  private final Map<Dpid, BusyEdges> busy = new HashMap<>();
  private final AtomicBoolean asked = new AtomicBoolean();
  private volatile CompletableFuture<Void> measured = new CompletableFuture<>();
  private Duration demandedUntil = Duration.ZERO;
  private Duration awaitedUntil = Duration.ZERO;
  private Duration reviewDue = Duration.ZERO;
  private Duration due = Duration.ZERO;
  private long round;

  /** {@code ports} gives a switch's latest port counters. */
  MatrixPoller(LoopContext loop, Function<Dpid, Optional<PortCounters>> ports) {
    this.loop = loop;
    this.ports = ports;
  }

  /**
   * For any thread but the loop's. If nobody has asked lately, it waits for a first measurement.
   */
  public TrafficMatrix matrix() {
    asked.set(true);
    measured
        .copy()
        .completeOnTimeout(null, 2 * LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)
        .join();
    return new TrafficMatrix(rows);
  }

  /** A line for each edge port that loses packets to the flood limit. */
  public List<String> problems() {
    List<String> lines = new ArrayList<>();
    for (Source source : sources.values()) {
      if (round - source.answeredIn <= STALE_ROUNDS) {
        source.floods.forEach(
            (port, watch) ->
                watch
                    .excessiveRate()
                    .ifPresent(rate -> lines.add(overLimit(source.dpid, port, rate))));
      }
    }
    return lines;
  }

  private String overLimit(Dpid dpid, int port, double rate) {
    return "port "
        + SwitchPort.of(dpid, port)
        + " floods "
        + Math.round(rate)
        + " packets a second, and its switch drops those above the flood limit of "
        + floodLimit;
  }

  /** Starts the reads that are due. */
  public void poll(View view, Supplier<Map<Dpid, SwitchRules>> installed) {
    boolean fresh = followDemand();
    if (fresh || loop.now().compareTo(reviewDue) >= 0 || loop.now().compareTo(due) >= 0) {
      reviewDue = loop.now().plus(REVIEW_PERIOD);
      read(view, needed(view.fabric(), installed.get()));
    }
    if (loop.now().compareTo(demandedUntil) < 0
        && (loop.now().compareTo(awaitedUntil) >= 0
            || rows.keySet().containsAll(sources.keySet()))) {
      measured.complete(null);
    }
  }

  /** Returns whether the matrix has just come into demand. */
  private boolean followDemand() {
    boolean idle = loop.now().compareTo(demandedUntil) >= 0;
    if (asked.getAndSet(false)) {
      demandedUntil = loop.now().plus(DEMAND_LASTS);
      awaitedUntil = idle ? loop.now().plus(LONGEST_WAIT) : awaitedUntil;
      due = idle ? loop.now() : due;
      return idle;
    } else if (idle && measured.isDone()) {
      measured = new CompletableFuture<>();
    }
    return false;
  }

  /** The rules of the switches to read. */
  private Map<Dpid, SwitchRules> needed(Fabric fabric, Map<Dpid, SwitchRules> all) {
    floodLimit = fabric.limits().floodLimit();
    busy.keySet().retainAll(all.keySet());
    Map<Dpid, SwitchRules> needed = new HashMap<>();
    all.forEach(
        (dpid, rules) -> {
          Set<Integer> edges = edgePorts(fabric, dpid);
          boolean suspect =
              floodLimit > 0
                  && busy.computeIfAbsent(dpid, key -> new BusyEdges())
                      .update(ports.apply(dpid), edges, floodLimit, loop.now());
          if (!edges.isEmpty() && (suspect || loop.now().compareTo(demandedUntil) < 0)) {
            needed.put(dpid, rules);
          }
        });
    return needed;
  }

  /** Reads all of them if a round is due, and otherwise those that were not needed before. */
  private void read(View view, Map<Dpid, SwitchRules> needed) {
    Fabric fabric = view.fabric();
    sources.keySet().retainAll(needed.keySet());
    if (loop.now().compareTo(due) >= 0) {
      round++;
      long flows =
          needed.values().stream()
              .flatMap(rules -> rules.flows().keySet().stream())
              .filter(flow -> flow.table() == IngressFlows.HOST_TABLE || isGate(flow))
              .count();
      due =
          loop.now()
              .plus(Ordering.natural().max(SHORTEST_PERIOD, PERIOD_PER_FLOW.multipliedBy(flows)));
    } else {
      needed.keySet().removeAll(sources.keySet());
    }
    rows.keySet()
        .removeIf(
            dpid ->
                !sources.containsKey(dpid) || round - sources.get(dpid).answeredIn > STALE_ROUNDS);
    if (needed.isEmpty()) {
      return;
    }
    hosts = Maps.uniqueIndex(fabric.hosts(), Host::mac);
    byTag = ImmutableBiMap.copyOf(view.tags()).inverse();
    needed.forEach(
        (dpid, rules) ->
            sources
                .computeIfAbsent(dpid, Source::new)
                .read(
                    rules.flows().keySet().stream().anyMatch(MatrixPoller::isGate),
                    edgePorts(fabric, dpid)));
  }

  private static Set<Integer> edgePorts(Fabric fabric, Dpid dpid) {
    int node = fabric.node(dpid);
    return node == Network.NONE
        ? Set.of()
        : fabric.edgePorts(node).stream().map(SwitchPort::port).collect(toImmutableSet());
  }

  private static boolean isGate(FlowKey flow) {
    return IngressFlows.gatedTag(flow).isPresent();
  }

  private TrafficMatrix.Row row(Map<FlowKey, Double> rates, Map<Integer, FloodWatch> floods) {
    Map<Dpid, Double> unicast = new HashMap<>();
    double flooded = 0;
    for (Map.Entry<FlowKey, Double> flow : rates.entrySet()) {
      double rate = flow.getValue();
      IngressFlows.host(flow.getKey())
          .map(hosts::get)
          .ifPresent(host -> unicast.merge(host.location().dpid(), rate, Double::sum));
      IngressFlows.gatedTag(flow.getKey())
          .map(byTag::get)
          .ifPresent(egress -> unicast.merge(egress, -rate, Double::sum));
      double passing =
          IngressFlows.limitedPort(flow.getKey()).map(floods::get).map(this::passing).orElse(1.0);
      flooded += IngressFlows.floods(flow.getKey()) ? passing * rate : 0;
    }
    return new TrafficMatrix.Row(unicast, flooded);
  }

  /** The share of what a port floods that its meter lets through. */
  private double passing(FloodWatch watch) {
    OptionalDouble offered = watch.excessiveRate();
    return offered.isPresent() ? floodLimit / offered.getAsDouble() : 1;
  }

  private static FlowCounters withGates(FlowCounters toHosts, FlowCounters routes) {
    Map<FlowKey, Long> bytes = new HashMap<>(toHosts.bytes());
    bytes.putAll(Maps.filterKeys(routes.bytes(), MatrixPoller::isGate));
    return FlowCounters.of(toHosts.time(), bytes, toHosts.meteredPackets());
  }

  /** One switch with edge ports. It has one request open at most. */
  private final class Source {
    private final Dpid dpid;
    private final IngressMeter meter = new IngressMeter(IngressFlows.HOST_TABLE);
    private final Map<Integer, FloodWatch> floods = new TreeMap<>();
    private boolean reading;
    private long answeredIn;

    Source(Dpid dpid) {
      this.dpid = dpid;
    }

    void read(boolean gated, Set<Integer> edgePorts) {
      if (reading) {
        return;
      }
      reading = true;
      loop.call(
          () -> {
            CompletableFuture<FlowCounters> toHosts =
                loop.dataplane().flowCounters(dpid, IngressFlows.HOST_TABLE);
            return gated
                ? toHosts.thenCombine(
                    loop.dataplane().flowCounters(dpid, IngressFlows.GATE_TABLE),
                    MatrixPoller::withGates)
                : toHosts;
          },
          sample -> {
            reading = false;
            answeredIn = round;
            meter.add(sample, ports.apply(dpid), edgePorts);
            watchFloods(sample);
            meter.rates().ifPresent(rates -> rows.put(dpid, row(rates, floods)));
          },
          why -> reading = false);
    }

    private void watchFloods(FlowCounters sample) {
      Map<Integer, Long> byPort = new HashMap<>();
      if (floodLimit > 0) {
        sample
            .meteredPackets()
            .forEach(
                (flow, packets) ->
                    IngressFlows.limitedPort(flow).ifPresent(port -> byPort.put(port, packets)));
      }
      floods.keySet().retainAll(byPort.keySet());
      byPort.forEach(
          (port, packets) ->
              floods
                  .computeIfAbsent(port, key -> new FloodWatch())
                  .add(sample.time(), packets, floodLimit));
    }
  }
}
