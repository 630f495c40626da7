package org.sidestep.engine.control.observe;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.LoopProbe;
import org.sidestep.engine.probe.LoopProbeCodec;
import org.sidestep.engine.probe.PacketIn;

/**
 * Finds out whether the controller has caught up with a switch. An echo is a frame that the switch
 * hands straight back as a packet-in of some port, so it waits in the same queues as the probes
 * that this port hears. Once it is back, a probe that came earlier and is still missing is lost.
 *
 * <p>A switch that has never returned an echo may be unable to. Its reply to a request for counters
 * then stands in, which at least takes the same connection. Each switch is tried when it joins,
 * since that cannot be found out once the controller is behind.
 */
final class Echoes {
  /** Slow, so that a controller that is behind is not put further behind. */
  private static final Duration RETRY = Duration.ofSeconds(1);

  private static final Duration TRIAL_PERIOD = Duration.ofSeconds(30);

  private final LoopContext loop;
  private final LoopProbeCodec codec = new LoopProbeCodec();
  private final Set<Dpid> echoing = new HashSet<>();
  private final Map<Dpid, Duration> nextTrial = new HashMap<>();

  /** When the latest echo that each port has returned was sent. */
  private final Map<SwitchPort, Duration> returned = new HashMap<>();

  Echoes(LoopContext loop) {
    this.loop = loop;
  }

  /**
   * Takes what has been heard. Requests must be polled in each tick, after this.
   *
   * @param switches those of the fabric, each with a port that is up
   */
  void tick(List<PacketIn> heard, Map<Dpid, SwitchPort> switches) {
    returned.clear();
    echoing.retainAll(switches.keySet());
    nextTrial.keySet().retainAll(switches.keySet());
    for (PacketIn packet : heard) {
      LoopProbe echo = packet.isEcho() ? codec.decode(packet.frame()).orElse(null) : null;
      if (echo != null && echo.from().equals(packet.port())) {
        echoing.add(echo.from().dpid());
        returned.merge(echo.from(), echo.sent(), (a, b) -> a.compareTo(b) > 0 ? a : b);
      }
    }
    switches.forEach(
        (dpid, port) -> {
          if (!echoing.contains(dpid)
              && loop.now().compareTo(nextTrial.getOrDefault(dpid, loop.now())) >= 0) {
            nextTrial.put(dpid, loop.now().plus(TRIAL_PERIOD));
            emit(port);
          }
        });
  }

  /** Sends an echo. */
  Request request(SwitchPort port) {
    return request(port, () -> {});
  }

  /** The same, with something that is done ahead of the echo, each time that it is sent. */
  Request request(SwitchPort port, Runnable ahead) {
    Request request = new Request(port, ahead);
    request.send();
    return request;
  }

  private void emit(SwitchPort port) {
    loop.dataplane().emit(port, codec.encodeEcho(LoopProbe.of(port, loop.now())));
  }

  /** An echo that is sent until it returns, however late. */
  final class Request {
    private final SwitchPort port;
    private final Runnable ahead;
    private final Duration made = loop.now();
    private Duration sent = loop.now();
    private boolean answered;
    private boolean counting;

    private Request(SwitchPort port, Runnable ahead) {
      this.port = port;
      this.ahead = ahead;
    }

    SwitchPort port() {
      return port;
    }

    Duration made() {
      return made;
    }

    /** Returns whether it has been answered, and otherwise sends it again if that is due. */
    boolean poll() {
      Duration latest = returned.get(port);
      answered |= latest != null && latest.compareTo(made) >= 0;
      if (!answered && loop.now().compareTo(sent.plus(RETRY)) >= 0) {
        send();
      }
      return answered;
    }

    private void send() {
      sent = loop.now();
      ahead.run();
      emit(port);
      if (!counting && !echoing.contains(port.dpid())) {
        counting = true;
        loop.call(
            () -> loop.dataplane().portCounters(port.dpid()),
            counters -> {
              counting = false;
              answered |= !echoing.contains(port.dpid());
            },
            why -> counting = false);
      }
    }
  }
}
