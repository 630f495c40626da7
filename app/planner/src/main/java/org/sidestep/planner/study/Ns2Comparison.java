package org.sidestep.planner.study;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import java.io.File;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.planner.sim.ForwardingScheme;
import org.sidestep.planner.sim.IntervalReport;
import org.sidestep.planner.sim.Simulation;
import org.sidestep.planner.sim.Source;
import org.sidestep.planner.sim.Thresholds;
import org.sidestep.planner.sim.UdpFlow;

/**
 * One scenario for both simulators: 200 constant-rate flows of 5 to 15 Mb/s on the shortest paths
 * of the load-balancing paper's 30-node network, several of whose links overflow. Costs are random
 * reals, so no paths tie and each simulator can route by itself. Link rates vary by 1%: on equal
 * links a packet can arrive at the very instant at which another leaves, and rounding then picks
 * the flow that loses one.
 */
public final class Ns2Comparison {
  private static final int NODES = 30;
  private static final int FLOWS = 200;

  private final Network network;
  private final List<UdpFlow> flows = new ArrayList<>();
  private final double[] rates;
  private final Duration length;

  public Ns2Comparison(long seed, Duration length) {
    Random random = Scenarios.random(seed);
    Network even = Scenarios.waxman(NODES, Bandwidth.parse("100M"), random);
    network =
        Scenarios.withLinks(
            Scenarios.withBottlenecks(even, Bandwidth.parse("50M"), random),
            link -> link.toBuilder().both(untied(link.forward(), random)).build());
    rates = random.doubles(FLOWS, 5e6, 15e6).toArray();
    for (double rate : rates) {
      Source source = Source.constant(Bandwidth.ofBitsPerSecond(rate));
      UdpFlow flow = Scenarios.flows(network, 1, source, random).get(0);
      flows.add(flow.startingAt(Duration.ofNanos(random.nextInt(1_000_000))));
    }
    this.length = length;
  }

  private static Direction untied(Direction direction, Random random) {
    double rate =
        direction.capacity().orElseThrow().bitsPerSecond() * (0.99 + 0.02 * random.nextDouble());
    return Direction.of(1 + random.nextDouble(), Optional.of(Bandwidth.ofBitsPerSecond(rate)));
  }

  /** The {@code ns} program on the PATH. */
  public static Optional<Path> findNs2() {
    return Splitter.on(File.pathSeparatorChar)
        .omitEmptyStrings()
        .splitToStream(System.getenv().getOrDefault("PATH", ""))
        .map(directory -> Path.of(directory, "ns"))
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst();
  }

  /** Times all of the work: the tables, the set-up and the run. */
  public Result runSidestep() {
    long start = System.nanoTime();
    ForwardingScheme scheme =
        ForwardingScheme.shortestPaths(Sbr.tables(network), Thresholds.standard());
    IntervalReport report = new Simulation(scheme, flows, 0).run(length);
    return new Result(
        IntStream.range(0, FLOWS).mapToLong(flow -> report.flow(flow).delivered()).toArray(),
        report.total().lost(),
        (System.nanoTime() - start) / 1e9);
  }

  /** Times the event loop alone, with no tracing and no packet headers that it does not need. */
  public Result runNs2(Path ns) throws IOException, InterruptedException {
    Path script = Files.createTempFile("sidestep-", ".tcl");
    try {
      Files.writeString(script, script());
      Process process =
          new ProcessBuilder(ns.toString(), script.toString()).redirectErrorStream(true).start();
      process.getOutputStream().close();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
      List<String> words = Splitter.on(' ').splitToList(output);
      if (process.waitFor() != 0
          || words.size() != 2 + FLOWS
          || !words.stream().allMatch(word -> word.matches("\\d{1,18}"))) {
        throw new InvalidInputException(
            ns
                + " did not run as ns-2 does; it said: "
                + Ascii.truncate(output.replaceAll("\\s+", " "), 200, "..."));
      }
      long[] numbers = words.stream().mapToLong(Long::parseLong).toArray();
      return new Result(
          Arrays.copyOfRange(numbers, 2, numbers.length), numbers[1], numbers[0] / 1e6);
    } finally {
      Files.deleteIfExists(script);
    }
  }

  /** It prints the microseconds taken, the packets dropped, and each flow's packets delivered. */
  private String script() {
    List<String> tcl = new ArrayList<>();
    tcl.add("remove-all-packet-headers; add-packet-header Flags IP RTP");
    tcl.add("set ns [new Simulator]");
    // A drop-tail queue of ns-2 holds one packet less than its limit.
    tcl.add("Queue set limit_ " + (Thresholds.standard().queue() + 1));
    tcl.add("for {set i 0} {$i < " + NODES + "} {incr i} {set n($i) [$ns node]}");
    for (Link link : network.links()) {
      String a = "$n(" + network.nodeIndex(link.source()) + ")";
      String b = "$n(" + network.nodeIndex(link.target()) + ")";
      String rate = plain(link.forward().capacity().orElseThrow().bitsPerSecond());
      String delay = plain(Durations.seconds(link.delay().orElseThrow()));
      tcl.add(String.format("$ns duplex-link %s %s %s %s DropTail", a, b, rate, delay));
      tcl.add(String.format("$ns cost %s %s %s", a, b, link.forward().cost()));
      tcl.add(String.format("$ns cost %s %s %s", b, a, link.reverse().cost()));
    }
    tcl.add("set drops [new Agent/LossMonitor]");
    tcl.add("foreach link [$ns all-links-list] {[$link queue] drop-target $drops}");
    for (int i = 0; i < FLOWS; i++) {
      UdpFlow flow = flows.get(i);
      tcl.add("set udp [new Agent/UDP]; $ns attach-agent $n(" + flow.from() + ") $udp");
      tcl.add("set sink [new Agent/LossMonitor]; $ns attach-agent $n(" + flow.to() + ") $sink");
      tcl.add("$ns connect $udp $sink; lappend sinks $sink");
      tcl.add("set cbr [new Application/Traffic/CBR]; $cbr attach-agent $udp");
      tcl.add("$cbr set packetSize_ " + flow.packetBytes() + "; $cbr set rate_ " + plain(rates[i]));
      tcl.add("$ns at " + Durations.seconds(flow.start().orElseThrow()) + " \"$cbr start\"");
    }
    tcl.add("$ns at 0 {set ::began [clock microseconds]}");
    tcl.add("$ns at " + Durations.seconds(length) + " {");
    tcl.add("  set took [expr {[clock microseconds] - $::began}]");
    tcl.add("  foreach sink $::sinks {lappend delivered [$sink set npkts_]}");
    tcl.add("  puts \"$took [$::drops set npkts_] $delivered\"; exit 0");
    tcl.add("}");
    tcl.add("$ns run\n");
    return String.join("\n", tcl);
  }

  /** ns-2 takes the rate 1.0E8 for 1.0, without a word. */
  private static String plain(double number) {
    return BigDecimal.valueOf(number).toPlainString();
  }

  /** What one simulator found, and how long it took. */
  public static final class Result {
    private final long[] delivered;
    private final long lost;
    private final double seconds;

    private Result(long[] delivered, long lost, double seconds) {
      this.delivered = delivered;
      this.lost = lost;
      this.seconds = seconds;
    }

    public long delivered() {
      return Arrays.stream(delivered).sum();
    }

    public long lost() {
      return lost;
    }

    public double seconds() {
      return seconds;
    }

    /** The largest relative difference in the packets that any one flow delivered. */
    public double worstDifference(Result reference) {
      return IntStream.range(0, delivered.length)
          .mapToDouble(
              flow ->
                  Math.abs(delivered[flow] - reference.delivered[flow])
                      / Math.max(1.0, (double) reference.delivered[flow]))
          .max()
          .orElseThrow();
    }
  }
}
