package org.sidestep.planner.sim;

import com.google.common.collect.ImmutableList;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;

/**
 * One run, packet by packet, in whole nanoseconds. The same arguments give the same results.
 *
 * <p>Nodes store and forward, and take no time. A flow's packets appear at its first node, with no
 * access link. A place in a queue can be taken at the very instant at which it is freed. Not safe
 * for several threads.
 */
public final class Simulation {
  private final Network network;
  private final ImmutableList<UdpFlow> flows;
  private final int maxHops;

  // The actors are the ports, then the flows, and last the timers.
  private final int firstFlow;
  private final int timerActor;
  private final Agenda agenda;
  private final Packets packets = new Packets();
  private final Port[] ports;
  private final Sender[] senders;
  private final Timers timers;
  private final SplittableRandom random;
  private final Forwarding forwarding;

  private PacketCounts[] tallies;
  private long now;

  /** Every link needs a capacity. One without a delay has none. */
  public Simulation(ForwardingScheme scheme, List<UdpFlow> flows, long seed) {
    this.network = scheme.network;
    this.flows = ImmutableList.copyOf(flows);
    maxHops = 2 * (ForwardingScheme.MAX_DETOURS + 1) * network.nodeCount();
    firstFlow = 2 * network.linkCount();
    timerActor = firstFlow + flows.size();
    agenda = new Agenda(timerActor + 1);
    timers = new Timers(agenda, timerActor);
    ports = new Port[firstFlow];
    for (int arc = 0; arc < ports.length; arc++) {
      Link link = network.links().get(Network.linkOf(arc));
      long delay = link.delay().orElse(Duration.ZERO).toNanos();
      ports[arc] =
          scheme.queues.length == 1
              ? new FifoPort(agenda, arc, packets, rate(link, arc), delay, scheme.queues[0])
              : new PriorityPort(agenda, arc, packets, rate(link, arc), delay, scheme.queues);
    }
    random = new SplittableRandom(seed);
    senders = new Sender[flows.size()];
    for (int flow = 0; flow < senders.length; flow++) {
      senders[flow] = new Sender(flows.get(flow), network, random.split());
    }
    tallies = newTallies(flows.size());
    forwarding = scheme.forwarding.apply(this);
    while (!forwarding.ready()) {
      step();
    }
    for (int flow = 0; flow < senders.length; flow++) {
      senders[flow].due += (double) now;
      agenda.set(firstFlow + flow, (long) senders[flow].due);
    }
  }

  /** Lets time pass, and reports all that has happened since the last call. */
  public IntervalReport run(Duration time) {
    Duration left = Duration.ofNanos(agenda.never() - now);
    if (time.isNegative() || time.isZero() || time.compareTo(left) > 0) {
      throw new InvalidInputException(
          "a run must last a positive time, here at most " + left.toSeconds() + " s");
    }
    double[] utilisation = new double[ports.length];
    Arrays.setAll(utilisation, arc -> ports[arc].busyNanos(now));
    long rulesChanged = forwarding.rulesChanged();
    long end = now + time.toNanos();
    while (agenda.firstTime() < end) {
      step();
    }
    now = end;
    Arrays.setAll(
        utilisation, arc -> (ports[arc].busyNanos(now) - utilisation[arc]) / time.toNanos());
    IntervalReport report =
        new IntervalReport(tallies, utilisation, forwarding.rulesChanged() - rulesChanged);
    tallies = newTallies(flows.size());
    return report;
  }

  /** Cuts both directions of a link and loses what is on them. Its ends know at once. */
  public void fail(int link) {
    ports[2 * link].fail(now, packet -> lose(packet, Loss.LINK_DOWN));
    ports[2 * link + 1].fail(now, packet -> lose(packet, Loss.LINK_DOWN));
    forwarding.linksChanged();
  }

  public void repair(int link) {
    ports[2 * link].repair();
    ports[2 * link + 1].repair();
    forwarding.linksChanged();
  }

  /** Ends the flow at this position. Packets that are in flight go on. */
  public void stop(int flow) {
    agenda.clear(firstFlow + Objects.checkIndex(flow, senders.length));
  }

  /** Ends that flow once this much more time has passed. */
  public void stopAfter(int flow, Duration time) {
    schedule(time, () -> stop(flow));
  }

  /** The packets now in queues and on wires. */
  public long inFlight() {
    return Arrays.stream(ports).mapToLong(Port::packetsHeld).sum();
  }

  Interfaces interfaces() {
    return new Interfaces() {
      @Override
      public boolean up(int arc) {
        return ports[arc].up();
      }

      @Override
      public boolean hasWaiting(int arc, int packets) {
        return ports[arc].hasWaiting(packets, now);
      }

      @Override
      public long now() {
        return now;
      }
    };
  }

  Port port(int arc) {

    return ports[arc];
  }

  ImmutableList<UdpFlow> flows() {
    return flows;
  }

  /** Chance for a scheme to draw on, which leaves the traffic as it is. */
  SplittableRandom random() {
    return random;
  }

  void schedule(Duration delay, Runnable task) {
    timers.add(now + delay.toNanos(), task);
  }

  private void step() {
    now = agenda.firstTime();
    int actor = agenda.firstActor();
    SimulatedPacket packet;
    int node;
    if (actor < firstFlow) {
      packet = ports[actor].receive(now);
      node = network.head(actor);
    } else if (actor < timerActor) {
      int flow = actor - firstFlow;
      Sender sender = senders[flow];
      sender.due += sender.gaps.getAsDouble();
      agenda.set(actor, (long) sender.due);
      tallies[flow].countSent();
      packet = packets.create(flow, sender.to, sender.bytes, now);
      node = sender.from;
    } else {
      timers.runNext();
      return;
    }
    arrive(packet, node);
  }

  private void arrive(SimulatedPacket packet, int node) {
    int arc = forwarding.forward(packet, node);
    if (arc == Forwarding.DELIVER) {
      tallies[packet.flow].countDelivered(packet, now);
      packets.release(packet);
    } else if (arc == Forwarding.DROP) {
      lose(packet, Loss.REFUSED);
    } else if (++packet.hops > maxHops) {
      lose(packet, Loss.LOOP);
    } else if (!ports[arc].up()) {
      lose(packet, Loss.LINK_DOWN);
    } else if (ports[arc].offer(packet, now)) {
      packet.arc = arc;
    } else {
      lose(packet, Loss.QUEUE_FULL);
    }
  }

  private void lose(SimulatedPacket packet, Loss cause) {
    tallies[packet.flow].countLost(packet, cause);
    packets.release(packet);
  }

  private static PacketCounts[] newTallies(int flows) {
    PacketCounts[] tallies = new PacketCounts[flows];
    Arrays.setAll(tallies, flow -> new PacketCounts());
    return tallies;
  }

  private static Bandwidth rate(Link link, int arc) {
    Direction direction = arc % 2 == 0 ? link.forward() : link.reverse();
    return direction
        .capacity()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "link '" + link.id() + "' has no capacity, which a simulation needs"));
  }

  private static final class Sender {
    final int from;
    final int to;
    final int bytes;
    final DoubleSupplier gaps;
    double due;

    Sender(UdpFlow flow, Network network, SplittableRandom random) {
      from = flow.from();
      to = flow.to();
      if (Math.min(from, to) < 0 || Math.max(from, to) >= network.nodeCount()) {
        throw new InvalidInputException(
            "a flow from node " + from + " to node " + to + " does not fit " + network);
      }
      bytes = flow.packetBytes();
      double phase = random.nextDouble() * flow.source().spacing(bytes);
      due = flow.start().map(start -> (double) start.toNanos()).orElse(phase);
      gaps = flow.source().gaps(bytes, random);
    }
  }
}
