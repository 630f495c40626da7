package org.sidestep.openflow;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFPort;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.Protocols;

/**
 * Finds out whether one Open vSwitch has in-band control on. Its hidden flows outrank ours and
 * flood onto links, and OpenFlow can neither list nor remove them.
 *
 * <p>One of them takes ARP requests from the address of the switch's local port. So two requests
 * are run through the table, of which only the first has that address. Our flows return both to the
 * controller; if only the second comes back, a hidden flow has taken the first. Neither leaves the
 * switch, as they are addressed to a group that no bridge forwards. Safe for any thread.
 */
public final class InBandCheck {
  private static final Duration PERIOD = Duration.ofSeconds(1);

  /** A busy switch may drop a packet-in, so one round is no proof. */
  private static final int ROUNDS = 3;

  private static final long NEAREST_BRIDGE = 0x0180_c200_000eL;

  /** Ethernet and IPv4, with their addresses' lengths, and the code of a request. */
  private static final long ARP_REQUEST = 0x0001_0800_0604_0001L;

  private static final int TOKEN_AT = 42;
  private static final int LENGTH = 60;

  private final OFFactory factory;
  private final Consumer<OFMessage> out;

  /** The first request of the present round holds this, and the second one more. */
  private long token = new SecureRandom().nextLong();

  private Duration untilNext = PERIOD;
  private boolean firstCameBack;
  private int takenRounds;

  public InBandCheck(OFFactory factory, Consumer<OFMessage> out) {
    this.factory = factory;
    this.out = out;
  }

  /** Lets time pass. A switch that has no local port has no such flows. */
  public void tick(Duration elapsed, Supplier<List<OFPortDesc>> ports) {
    Optional<Long> first = startRound(elapsed);
    if (first.isEmpty()) {
      return;
    }
    for (OFPortDesc port : ports.get()) {
      if (port.getPortNo().equals(OFPort.LOCAL)) {
        out.accept(request(port.getHwAddr(), first.get()));
        out.accept(request(MacAddress.of(port.getHwAddr().getLong() ^ 1), first.get() + 1));
      }
    }
  }

  /** Takes a frame that the switch has passed to the controller. Returns whether it was awaited. */
  public synchronized boolean receive(byte[] frame) {
    if (frame.length < LENGTH) {
      return false;
    }
    long found = ByteBuffer.wrap(frame).getLong(TOKEN_AT);
    if (found == token) {
      firstCameBack = true;
      takenRounds = 0;
    } else if (found == token + 1 && !firstCameBack) {
      takenRounds = Math.min(ROUNDS, takenRounds + 1);
    }
    return found == token || found == token + 1;
  }

  /** What the operator is to be told, if in-band control is on. */
  public synchronized Optional<String> problem(Dpid dpid) {
    return takenRounds < ROUNDS
        ? Optional.empty()
        : Optional.of(
            dpid.uri()
                + " has in-band control on, whose hidden flows flood onto links and can storm; run"
                + " 'ovs-vsctl set bridge BRIDGE other-config:disable-in-band=true' there");
  }

  private synchronized Optional<Long> startRound(Duration elapsed) {
    untilNext = untilNext.minus(elapsed);
    if (untilNext.compareTo(Duration.ZERO) > 0) {
      return Optional.empty();
    }
    untilNext = PERIOD;
    firstCameBack = false;
    token += 2;
    return Optional.of(token);
  }

  private OFMessage request(MacAddress source, long mark) {
    ByteBuffer frame = ByteBuffer.allocate(LENGTH);
    frame.put(MacAddress.of(NEAREST_BRIDGE).getBytes()).put(source.getBytes());
    frame.putShort((short) Protocols.ARP).putLong(ARP_REQUEST).put(source.getBytes());
    return factory
        .buildPacketOut()
        .setInPort(OFPort.LOCAL)
        .setActions(List.of(factory.actions().output(OFPort.TABLE, 0)))
        .setData(frame.putLong(TOKEN_AT, mark).array())
        .setXid(0)
        .build();
  }
}
