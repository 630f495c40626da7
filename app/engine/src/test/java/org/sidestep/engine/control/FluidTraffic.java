package org.sidestep.engine.control;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.collect.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.engine.verify.Hop;
import org.sidestep.engine.verify.Outcome;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Transport;

/**
 * Constant-rate flows that follow a {@link FakeNetwork}'s rules and drive its counters. As in Open
 * vSwitch, flow counters advance only twice a second.
 */
public final class FluidTraffic {
  private static final int PACKET_BYTES = 1000;

  /** From the highest priority to the lowest. */
  private static final List<Integer> QUEUES = List.of(2, 0, 1);

  /** Whether link ports have priority queues, or are only shaped. */
  public boolean queues = true;

  private final FakeNetwork network;
  private final List<Stream> streams = new ArrayList<>();
  private final Table<SwitchPort, String, Double> portBytes = HashBasedTable.create();
  private final Table<Dpid, FlowKey, Double> flowBytes = HashBasedTable.create();
  private Table<Dpid, FlowKey, Double> shownFlowBytes = HashBasedTable.create();
  private final Table<SwitchPort, String, Double> portRates = HashBasedTable.create();
  private final Table<Dpid, FlowKey, Double> flowRates = HashBasedTable.create();
  private Duration time = Duration.ZERO;
  private List<Object> routedFor = List.of();

  FluidTraffic(FakeNetwork network) {
    this.network = network;
  }

  /** Starts a UDP flow between the hosts of two nodes. */
  public Stream start(int from, int to, int sourcePort, int destinationPort, double megabits) {
    Host source = network.wiring.hosts().get(from);
    Transport udp =
        Transport.of(Protocols.IPV4, Protocols.UDP, sourcePort, destinationPort)
            .between(IpPrefix.parse("10.0." + from + ".1"), IpPrefix.parse("10.0." + to + ".1"), 0);
    Stream stream =
        new Stream(
            source,
            Packet.of(source.mac(), network.wiring.hosts().get(to).mac(), List.of(), udp),
            megabits * 1e6);
    streams.add(stream);
    return stream;
  }

  public void stop(Stream stream) {
    streams.remove(stream);
  }

  /** Sets a switch's flow counters back to zero. */
  public void resetCounters(Dpid dpid) {
    flowBytes.row(dpid).clear();
    shownFlowBytes.row(dpid).clear();
  }

  public void stopAll() {
    streams.clear();
  }

  /** The part of these flows' traffic that arrives now. */
  public static double delivered(List<Stream> streams) {
    return streams.stream().mapToDouble(s -> s.arriving).sum()
        / streams.stream().mapToDouble(s -> s.rate).sum();
  }

  /** Counts the traffic since the last call, under the rules as they are. */
  void advance() {
    Duration now = network.now();
    if (!streams.isEmpty()) {
      route();
      double scale = Durations.seconds(now.minus(time)) / 8;
      portRates
          .cellSet()
          .forEach(c -> add(portBytes, c.getRowKey(), c.getColumnKey(), c.getValue() * scale));
      flowRates
          .cellSet()
          .forEach(c -> add(flowBytes, c.getRowKey(), c.getColumnKey(), c.getValue() * scale));
    }
    if (now.toMillis() / 500 != time.toMillis() / 500) {
      shownFlowBytes = HashBasedTable.create(flowBytes);
    }
    time = now;
  }

  private void route() {
    List<Object> state =
        List.of(network.rulesChanged, Set.copyOf(network.downPorts), List.copyOf(streams));
    if (!state.equals(routedFor)) {
      routedFor = state;
      SimulatedNetwork switches = new SimulatedNetwork(network.wiring, network.rules, Set.of());
      Set<Integer> down =
          network.downPorts.stream()
              .map(network.wiring::arc)
              .filter(arc -> arc != Network.NONE)
              .map(Network::linkOf)
              .collect(toImmutableSet());
      streams.forEach(
          stream -> stream.trace = switches.trace(stream.source.location(), stream.packet, down));
      flow();
    }
  }

  /** Loss upstream lessens the load downstream, so the loads are found by iteration. */
  private void flow() {
    Table<SwitchPort, Integer, Double> offered = HashBasedTable.create();
    for (int pass = 10; pass >= 0; pass--) {
      Table<SwitchPort, Integer, Double> next = HashBasedTable.create();
      portRates.clear();
      flowRates.clear();
      for (Stream stream : streams) {
        double rate = stream.rate;
        for (Hop hop : stream.trace.hops()) {
          add(portRates, hop.in(), "received", rate);
          for (Flow flow : hop.flows()) {
            add(flowRates, hop.in().dpid(), flow.key(), rate);
          }
          for (Hop.Output out : hop.outputs()) {
            int queue = queues ? out.queue() : 0;
            add(next, out.port(), queue, rate);
            double passed = rate * passing(offered, out.port(), queue);
            add(portRates, out.port(), "sent" + queue, passed);
            add(portRates, out.port(), "dropped" + queue, rate - passed);
            rate = passed;
          }
        }
        stream.arriving = stream.trace.outcome() == Outcome.DELIVERED ? rate : 0;
      }
      offered = next;
    }
  }

  private double passing(Table<SwitchPort, Integer, Double> offered, SwitchPort port, int queue) {
    int arc = network.wiring.arc(port);
    if (arc == Network.NONE) {
      return 1;
    }
    double room =
        network.wiring.network().capacity(arc)
            - QUEUES.subList(0, QUEUES.indexOf(queue)).stream()
                .mapToDouble(above -> offered.row(port).getOrDefault(above, 0.0))
                .sum();
    return Math.min(1, Math.max(1, room) / offered.row(port).getOrDefault(queue, 1.0));
  }

  PortCounters portCounters(Dpid dpid) {
    advance();
    Map<Integer, PortCounters.Port> ports = new HashMap<>();
    for (int number = 1;
        number <= 1 + network.wiring.network().degree(network.wiring.node(dpid));
        number++) {
      Map<String, Double> bytes = portBytes.row(SwitchPort.of(dpid, number));
      Function<String, Long> count = name -> bytes.getOrDefault(name, 0.0).longValue();
      Map<Integer, PortCounters.Sent> perQueue = new HashMap<>();
      for (int queue = 0; queues && number > 1 && queue < QUEUES.size(); queue++) {
        perQueue.put(queue, sent(count.apply("sent" + queue), count.apply("dropped" + queue)));
      }
      ports.put(
          number,
          PortCounters.Port.of(
              count.apply("received"),
              sent(count.apply("sent0") + count.apply("sent1") + count.apply("sent2"), 0),
              perQueue));
    }
    return PortCounters.of(time, ports);
  }

  FlowCounters flowCounters(Dpid dpid, int table) {
    advance();
    Set<FlowKey> keys =
        Sets.filter(network.rules.get(dpid).flows().keySet(), key -> key.table() == table);
    return FlowCounters.of(
        time, Maps.toMap(keys, key -> shownFlowBytes.row(dpid).getOrDefault(key, 0.0).longValue()));
  }

  private static PortCounters.Sent sent(long bytes, long droppedBytes) {
    return PortCounters.Sent.of(bytes, bytes / PACKET_BYTES, droppedBytes / PACKET_BYTES);
  }

  private static <R, C> void add(Table<R, C, Double> table, R row, C column, double amount) {
    table.row(row).merge(column, amount, Double::sum);
  }

  /** One flow. */
  public static final class Stream {
    private final Host source;
    private final Packet packet;
    private final double rate;
    private Trace trace;
    private double arriving;

    private Stream(Host source, Packet packet, double rate) {
      this.source = source;
      this.packet = packet;
      this.rate = rate;
    }

    public List<String> path() {
      return trace.path();
    }
  }
}
