package org.sidestep.engine.control.observe;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.detour.Measurements;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Detours;
import org.sidestep.engine.pipeline.LspFlows;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.telemetry.FlowMeter;
import org.sidestep.engine.telemetry.Load;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.engine.telemetry.PortMeter;

/** Reads the switches' counters, never more than one request of a kind per switch at a time. */
public final class Poller implements Measurements {
  /** A load is unknown once it is this many poll periods old. */
  private static final int STALE_PERIODS = 4;

  /** A switch with more LSPs than this has their counters read only every few rounds. */
  private static final int ENDS_PER_ROUND = 100;

  private final LoopContext loop;
  private final Runnable onRound;
  private final Map<Dpid, Meters> meters = new HashMap<>();
  private final Set<Meters> awaited = new HashSet<>();
  private long round;
  private boolean roundOpen;

  /**
   * {@code onRound} runs once per poll: when all switches have answered, or else before the next.
   */
  Poller(LoopContext loop, Runnable onRound) {
    this.loop = loop;
    this.onRound = onRound;
  }

  /**
   * Starts a round. Flow counters are read only from switches that have slices, or the ends of
   * LSPs.
   */
  public void poll(Fabric fabric, Set<Dpid> connected, Set<Dpid> sliced, Map<Dpid, Long> ends) {
    closeRound();
    round++;
    roundOpen = true;
    meters.keySet().retainAll(connected);
    for (Dpid dpid : connected) {
      Meters switchMeters = meters.computeIfAbsent(dpid, Meters::new);
      switchMeters.slices.read(sliced.contains(dpid));
      long count = ends.getOrDefault(dpid, 0L);
      if (round % Math.min(STALE_PERIODS, 1 + count / ENDS_PER_ROUND) == 0) {
        switchMeters.heads.read(count > 0);
        switchMeters.tails.read(count > 0);
      }
      switchMeters.readPorts(fabric);
    }
    awaited.clear();
    awaited.addAll(meters.values());
  }

  /** Marks the moment from which {@link #sinceRestart} counts. */
  public void restart() {
    meters.values().forEach(Meters::restart);
  }

  @Override
  public Optional<Load> load(SwitchPort port) {
    return Optional.ofNullable(meters.get(port.dpid()))
        .filter(Meters::isFresh)
        .map(known -> known.loads.get(port.port()));
  }

  /** The same loads, but none that was counted from before the last {@link #restart}. */
  public Measurements sinceRestart() {
    return new Measurements() {
      @Override
      public Optional<Load> load(SwitchPort port) {
        return Poller.this
            .load(port)
            .filter(load -> requireNonNull(meters.get(port.dpid())).samplesSinceRestart > 1);
      }

      @Override
      public Optional<Double> rate(Dpid dpid, FlowKey flow, Duration within) {
        return Poller.this.rate(dpid, flow, within);
      }
    };
  }

  @Override
  public Optional<Double> rate(Dpid dpid, FlowKey flow, Duration within) {
    return Optional.ofNullable(meters.get(dpid))
        .flatMap(known -> known.table(flow.table()).meter.rate(flow, within));
  }

  /** A switch's latest sample. */
  public Optional<PortCounters> counters(Dpid dpid) {
    return Optional.ofNullable(meters.get(dpid)).flatMap(known -> known.sample);
  }

  public ImmutableMap<SwitchPort, Load> loads() {
    ImmutableMap.Builder<SwitchPort, Load> all = ImmutableMap.builder();
    for (Meters known : Iterables.filter(meters.values(), Meters::isFresh)) {
      known.loads.forEach((port, load) -> all.put(SwitchPort.of(known.dpid, port), load));
    }
    return all.build();
  }

  private void closeRound() {
    if (roundOpen) {
      roundOpen = false;
      onRound.run();
    }
  }

  private final class TableMeter {
    private final Dpid dpid;
    private final int table;
    private final Runnable onAnswer;
    private FlowMeter meter = new FlowMeter();
    private boolean reading;

    TableMeter(Dpid dpid, int table, Runnable onAnswer) {
      this.dpid = dpid;
      this.table = table;
      this.onAnswer = onAnswer;
    }

    void read(boolean wanted) {
      if (!wanted) {
        meter = new FlowMeter();
      } else if (!reading) {
        reading = true;
        loop.call(
            () -> loop.dataplane().flowCounters(dpid, table),
            sample -> {
              meter.add(sample);
              done();
            },
            why -> done());
      }
    }

    private void done() {
      reading = false;
      onAnswer.run();
    }
  }

  private final class Meters {
    private final Dpid dpid;
    private final PortMeter ports = new PortMeter();
    private final TableMeter slices;
    private final TableMeter heads;
    private final TableMeter tails;
    private Map<Integer, Load> loads = Map.of();
    private Optional<PortCounters> sample = Optional.empty();
    private long measuredIn;
    private int samplesSinceRestart;
    private boolean readingPorts;

    Meters(Dpid dpid) {
      this.dpid = dpid;
      slices = new TableMeter(dpid, Detours.sliceTable(), this::answered);
      heads = new TableMeter(dpid, LspFlows.HEAD_TABLE, this::answered);
      tails = new TableMeter(dpid, LspFlows.TAIL_TABLE, this::answered);
    }

    TableMeter table(int table) {
      return table == heads.table ? heads : table == tails.table ? tails : slices;
    }

    boolean isFresh() {
      return round - measuredIn < STALE_PERIODS;
    }

    void restart() {
      // An answer that is under way may have been counted before now.
      samplesSinceRestart = readingPorts ? -1 : 0;
    }

    void readPorts(Fabric fabric) {
      if (readingPorts) {
        return;
      }
      readingPorts = true;
      loop.call(
          () -> loop.dataplane().portCounters(dpid),
          counters -> {
            sample = Optional.of(counters);
            Optional<Map<Integer, Load>> rated =
                ports.add(counters, port -> capacity(fabric, port));
            if (rated.isPresent()) {
              loads = rated.get();
              measuredIn = round;
              samplesSinceRestart++;
            }
            portsRead();
          },
          why -> portsRead());
    }

    private void portsRead() {
      readingPorts = false;
      answered();
    }

    private void answered() {
      if (!readingPorts && !slices.reading && awaited.remove(this) && awaited.isEmpty()) {
        closeRound();
      }
    }

    private double capacity(Fabric fabric, int port) {
      int arc = fabric.arc(SwitchPort.of(dpid, port));
      return arc == Network.NONE ? Double.POSITIVE_INFINITY : fabric.network().capacity(arc);
    }
  }
}
