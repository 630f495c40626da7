package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.onos.cluster.Fence;
import org.sidestep.onos.cluster.Peers;

/**
 * One node's part in reaching the switches of a cluster. Each node tells the leader which switches
 * it is the master of, and carries out the leader's calls to them.
 */
public final class MasterProxy implements AutoCloseable {
  /** As long as the engine waits. */
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  /** A node sends its survey at every tick, so one of this age is from a node in trouble. */
  private static final Duration FRESH = Duration.ofMillis(1500);

  /** Events tell of nearly all changes, so a tick looks at the ports only this often. */
  private static final Duration RESURVEY = Duration.ofSeconds(1);

  private final Services onos;
  private final Peers peers;
  private final Executor executor;
  private final LocalMaster local;
  private final ProbeRelay probes;
  private final Map<NodeId, Received> received = new ConcurrentHashMap<>();
  private final AtomicBoolean surveyDue = new AtomicBoolean();
  private final DeviceListener deviceListener =
      event -> {
        if (event.type() != DeviceEvent.Type.PORT_STATS_UPDATED) {
          surveySoon();
        }
      };

  private MasteredSwitches own = MasteredSwitches.of(List.of(), List.of());
  private Optional<NodeId> leader = Optional.empty();
  private Duration nextSurvey = Duration.ZERO;
  private boolean closed;
  private volatile Duration now = Duration.ZERO;
  private volatile Runnable onChange = () -> {};

  /** The executor has one thread, on which the public methods must be called. */
  public MasterProxy(
      Services onos, OpenFlow openFlow, Peers peers, Fence fence, Executor executor) {
    this.onos = onos;
    this.peers = peers;
    this.executor = executor;
    probes = new ProbeRelay(peers, executor);
    local = new LocalMaster(onos, openFlow, fence, this::master, probes, this::surveySoon);
  }

  public void start() {
    local.start();
    peers.offer(Master.class, local);
    probes.start(local);
    peers.offer(SurveyListener.class, this::receive);
    onos.devices().addListener(deviceListener);
  }

  /** Lets time pass. The leader is empty if there is none, or if it is this node. */
  public void tick(Duration elapsed, Optional<NodeId> otherLeader) {
    now = now.plus(elapsed);
    leader = otherLeader;
    probes.follow(otherLeader);
    local.tick(elapsed);
    if (now.compareTo(nextSurvey) >= 0) {
      survey();
    } else if (!closed) {
      sendSurvey();
    }
  }

  @Override
  public void close() {
    closed = true;
    onos.devices().removeListener(deviceListener);
    local.close();
  }

  Services services() {
    return onos;
  }

  /** Sets the one task that runs, on any thread, when a survey has changed. */
  void watch(Runnable changed) {
    onChange = changed;
  }

  /** The surveys of this node and of those that it has lately heard from. */
  Map<NodeId, MasteredSwitches> surveys() {
    received.values().removeIf(last -> now.minus(last.time).compareTo(FRESH) > 0);
    Map<NodeId, MasteredSwitches> surveys = new HashMap<>();
    received.forEach((node, last) -> surveys.put(node, last.survey));
    surveys.put(peers.local(), own);
    return surveys;
  }

  /** Fit for any thread. */
  Master master(NodeId node) {
    return isLocal(node) ? local : peers.remote(Master.class, node, TIMEOUT);
  }

  /** Has a switch's master send a frame by a port. Fit for any thread. */
  @SuppressWarnings("FutureReturnValueIgnored") // A probe for a switch that has gone is lost.
  void emit(NodeId master, SwitchPort port, byte[] frame) {
    if (isLocal(master)) {
      local.emit(port, frame);
    } else {
      probes.send(master, port, frame);
    }
  }

  List<PacketIn> takeProbes() {
    return probes.take();
  }

  boolean isLocal(NodeId node) {
    return node.equals(peers.local());
  }

  /** Says that the switches may have changed. Fit for any thread. */
  void surveySoon() {
    if (surveyDue.compareAndSet(false, true)) {
      executor.execute(this::survey);
    }
  }

  private void survey() {
    surveyDue.set(false);
    if (closed) {
      return;
    }
    MasteredSwitches before = own;
    own = local.survey();
    nextSurvey = now.plus(RESURVEY);
    sendSurvey();
    if (!own.equals(before)) {
      onChange.run();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // If a survey is lost, the next one will do.
  private void sendSurvey() {
    if (leader.isPresent()) {
      peers.remote(SurveyListener.class, leader.get(), FRESH).surveyed(peers.local(), own);
    }
  }

  private CompletableFuture<Void> receive(NodeId node, MasteredSwitches survey) {
    Received before = received.put(node, new Received(survey, now));
    if (before == null || !before.survey.equals(survey)) {
      onChange.run();
    }
    return CompletableFuture.completedFuture(null);
  }

  /** The leader, to the other nodes. */
  interface SurveyListener {
    CompletableFuture<Void> surveyed(NodeId node, MasteredSwitches switches);
  }

  private static final class Received {
    private final MasteredSwitches survey;
    private final Duration time;

    Received(MasteredSwitches survey, Duration time) {
      this.survey = survey;
      this.time = time;
    }
  }
}
