package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.onosproject.cluster.NodeId;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.probe.ProbeInbox;
import org.sidestep.onos.cluster.Peers;

/**
 * Carries the engine's probes from the leader to the switches' masters, and what those hear back to
 * the leader. Frames for one node travel together. Safe for any thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A probe may be lost, and is sent again.
final class ProbeRelay {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  private final Peers peers;
  private final Executor executor;
  private final ProbeInbox inbox = new ProbeInbox();
  private final Map<NodeId, List<PacketIn>> outbox = new HashMap<>();
  private final AtomicBoolean flushDue = new AtomicBoolean();
  private volatile Optional<NodeId> leader = Optional.empty();

  ProbeRelay(Peers peers, Executor executor) {
    this.peers = peers;
    this.executor = executor;
  }

  /** Answers the other nodes. */
  void start(Master local) {
    peers.offer(ProbeSender.class, frames -> unpack(frames, local::emit));
    peers.offer(ProbeListener.class, frames -> unpack(frames, inbox::keep));
  }

  /** The leader is empty if there is none, or if it is this node. */
  void follow(Optional<NodeId> otherLeader) {
    leader = otherLeader;
    // A full inbox takes no frame, and so would never ask to be emptied.
    flushSoon();
  }

  /** Has another node send a frame by a port. */
  void send(NodeId master, SwitchPort port, byte[] frame) {
    synchronized (outbox) {
      outbox.computeIfAbsent(master, node -> new ArrayList<>()).add(new PacketIn(port, frame));
    }
    flushSoon();
  }

  /** Takes any frame that a switch has passed to this node. */
  void hear(SwitchPort port, byte[] frame) {
    if (PacketIn.mayBeProbe(frame)) {
      keep(port, frame);
    }
  }

  /** Takes a frame that the leader must get, whether or not it is a probe. */
  void keep(SwitchPort port, byte[] frame) {
    if (inbox.keep(port, frame) && leader.isPresent()) {
      flushSoon();
    }
  }

  /** On the leader, what all nodes have heard since the last call. */
  List<PacketIn> take() {
    return inbox.take();
  }

  private void flushSoon() {
    if (flushDue.compareAndSet(false, true)) {
      executor.execute(this::flush);
    }
  }

  private void flush() {
    flushDue.set(false);
    Map<NodeId, List<PacketIn>> batches;
    synchronized (outbox) {
      batches = Map.copyOf(outbox);
      outbox.clear();
    }
    batches.forEach((node, frames) -> peers.remote(ProbeSender.class, node, TIMEOUT).send(frames));
    leader.ifPresent(this::report);
  }

  private void report(NodeId to) {
    List<PacketIn> heard = inbox.take();
    if (!heard.isEmpty()) {
      peers.remote(ProbeListener.class, to, TIMEOUT).heard(heard);
    }
  }

  private static CompletableFuture<Void> unpack(
      List<PacketIn> frames, BiConsumer<SwitchPort, byte[]> taker) {
    frames.forEach(frame -> taker.accept(frame.port(), frame.bytes()));
    return CompletableFuture.completedFuture(null);
  }

  /** A switch's master, to the leader. */
  interface ProbeSender {
    CompletableFuture<Void> send(List<PacketIn> frames);
  }

  /** The leader, to the switches' masters. */
  interface ProbeListener {
    CompletableFuture<Void> heard(List<PacketIn> frames);
  }
}
