package org.sidestep.engine.probe;

import static org.sidestep.engine.model.FabricLimits.ETHERNET_MTU;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.net.InetAddresses;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Backoff;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Protocols;

/**
 * Finds the edge ports whose hosts use jumbo frames. A host is taken to send what it takes, which
 * an ARP request shows that is padded to the size in question. The request has no sender's address
 * (RFC 5227), so the host learns nothing from it, and only sizes above Ethernet's are tried.
 */
public final class HostMtus {
  private static final int ARP_LENGTH = 28;
  private static final int JUMBO = 9000;
  private static final int LARGEST = 16_000;

  /** Linux takes this much more than its MTU, to leave room for a VLAN tag. */
  private static final int SLACK = 4;

  /** For how many ticks a request is repeated before it counts as too large. */
  private static final int ATTEMPTS = 5;

  /** A request that is too large counts as an error of its port, so they become rarer. */
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(4);

  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(64);

  private final BiConsumer<SwitchPort, byte[]> emitter;
  private final Map<SwitchPort, Port> ports = new HashMap<>();
  private final Map<SwitchPort, Integer> found = new HashMap<>();
  private List<Host> hosts = List.of();
  private int usual = ETHERNET_MTU;
  private boolean changed;

  public HostMtus(BiConsumer<SwitchPort, byte[]> emitter) {
    this.emitter = emitter;
  }

  /** Takes what an earlier controller found, whose hosts' addresses may not be known for long. */
  public void recall(Map<SwitchPort, Integer> mtus) {
    mtus.forEach(found::putIfAbsent);
  }

  /**
   * Takes the present hosts.
   *
   * @param edges the ports that face hosts, or may yet turn out to
   * @param usualMtu what all hosts are taken to send
   */
  public void follow(List<Host> present, Set<SwitchPort> edges, int usualMtu) {
    usual = Math.max(ETHERNET_MTU, usualMtu);
    found.entrySet().removeIf(port -> !edges.contains(port.getKey()) || port.getValue() <= usual);
    if (present.equals(hosts)) {
      return;
    }
    hosts = present;
    ListMultimap<SwitchPort, Host> byPort =
        Multimaps.index(
            present.stream().filter(host -> address(host).isPresent()).iterator(), Host::location);
    ports.keySet().retainAll(byPort.keySet());
    Multimaps.asMap(byPort).forEach((id, at) -> ports.computeIfAbsent(id, Port::new).setHosts(at));
  }

  /** Has every port tried at once, as when there is a sign that MTUs are being changed. */
  public void hurry() {
    ports.values().forEach(Port::hurry);
  }

  /**
   * Takes the answers since the last tick, and sends the next requests. Returns whether an MTU
   * changed.
   */
  public boolean tick(List<PacketIn> heard, Duration now) {
    changed = false;
    for (PacketIn packet : heard) {
      Port port = ports.get(packet.port());
      if (port != null && port.asked != null && isAnswer(packet.frame(), port.asked)) {
        port.answered = true;
      }
    }
    ports.values().forEach(port -> port.tick(now));
    return changed;
  }

  /** The ports whose hosts take more than the usual size. */
  public ImmutableMap<SwitchPort, Integer> mtus() {
    return ImmutableMap.copyOf(found);
  }

  private static Optional<byte[]> address(Host host) {
    return host.addresses().stream()
        .filter(text -> !text.contains(":") && InetAddresses.isInetAddress(text))
        .map(text -> InetAddresses.forString(text).getAddress())
        .findFirst();
  }

  private static byte[] request(Host host, int size) {
    ByteBuffer frame = ByteBuffer.allocate(Frames.HEADER + size);
    Frames.putHeader(frame, host.mac(), Protocols.ARP);
    frame.putShort((short) 1).putShort((short) Protocols.IPV4).put((byte) 6).put((byte) 4);
    Frames.put(frame.putShort((short) 1), PacketIn.CONTROLLER).putInt(0);
    return Frames.put(frame, Mac.of(0)).put(address(host).orElseThrow()).array();
  }

  private static boolean isAnswer(ByteBuffer frame, Host asked) {
    return frame.limit() >= Frames.HEADER + ARP_LENGTH
        && Frames.source(frame).equals(asked.mac())
        && frame.getShort(Frames.TYPE_AT) == Protocols.ARP;
  }

  /** One port's search. It takes its hosts in turn, but stays with one that takes jumbo frames. */
  private final class Port {
    private final SwitchPort id;
    private List<Host> all = List.of();
    private int turn;
    private @Nullable Host asked;
    private boolean answered;
    private int size;
    private int attemptsLeft;
    private int fits;
    private int tooLarge;
    private final Backoff pauses = new Backoff(FIRST_PAUSE, LONGEST_PAUSE);
    private Duration due = Duration.ZERO;

    Port(SwitchPort id) {
      this.id = id;
    }

    void setHosts(List<Host> at) {
      if (!at.equals(all)) {
        all = at;
        hurry();
      }
    }

    void hurry() {
      pauses.reset();
      due = Duration.ZERO;
    }

    void tick(Duration now) {
      if (asked == null && now.compareTo(due) >= 0) {
        asked = all.get(Math.floorMod(turn, all.size()));
        fits = 0;
        tooLarge = LARGEST + 1;
        // A lone request is enough for a port that has been found ordinary before.
        ask(
            found.getOrDefault(id, usual + SLACK + 1),
            found.containsKey(id) || pauses.last().isZero() ? ATTEMPTS : 1);
      } else if (asked != null && (answered || attemptsLeft == 0)) {
        fits = answered ? size : fits;
        tooLarge = answered ? tooLarge : size;
        Optional<Integer> next = nextSize();
        if (next.isEmpty()) {
          end(now);
          return;
        }
        ask(next.get(), ATTEMPTS);
      }
      if (asked != null) {
        attemptsLeft--;
        emitter.accept(id, request(asked, size));
      }
    }

    private void ask(int bytes, int attempts) {
      size = bytes;
      attemptsLeft = attempts;
      answered = false;
    }

    /** Tries the likely sizes before it halves the range. */
    private Optional<Integer> nextSize() {
      Integer known = found.get(id);
      if (fits == 0) {
        // Silence from a host that took more before counts only if it answers a small request.
        return Optional.of(usual).filter(small -> known != null && small < tooLarge);
      } else if (tooLarge <= usual + SLACK + 1
          || (known != null && fits == known && tooLarge == known + SLACK + 1)) {
        return Optional.empty();
      }
      return Stream.of(
              known == null ? 0 : known + SLACK + 1,
              usual + SLACK + 1,
              JUMBO,
              JUMBO + 1,
              (fits + tooLarge) / 2)
          .filter(bytes -> bytes > fits && bytes < tooLarge)
          .findFirst();
    }

    private void end(Duration now) {
      Integer known = found.get(id);
      int mtu = (fits - SLACK) % 50 == 0 ? fits - SLACK : fits;
      if (mtu > usual) {
        found.put(id, mtu);
      } else if (++turn % all.size() == 0 && fits > 0) {
        // Only when the last host has had its turn is none left that takes more.
        found.remove(id);
      }
      changed |= !Optional.ofNullable(known).equals(Optional.ofNullable(found.get(id)));
      asked = null;
      due = now.plus(pauses.next());
    }
  }
}
