package org.sidestep.onos.dataplane;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.onosproject.cluster.NodeId;
import org.sidestep.engine.Networks;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.onos.cluster.Fence;
import org.sidestep.onos.cluster.Peers;

/** Two nodes of a {@link FakeOnos}, of which the local one leads in term 1. */
final class FakeNodes implements AutoCloseable {
  static final Dpid SWITCH = Dpid.of(1);
  static final Fabric RING = Fabric.conventional(Networks.ring(5));
  static final Program PROGRAM = Networks.compileWithDetours(RING, new Random(1));
  static final SwitchRules WANTED = PROGRAM.rules().get(SWITCH);

  final FakeOnos onos = new FakeOnos();
  volatile Fence fence = term -> term == 1;
  final MasterProxy leader = start(FakeOnos.LOCAL);
  final MasterProxy follower = start(FakeOnos.OTHER);
  final OnosDataplane dataplane = new OnosDataplane(leader, 1, Runnable::run);

  FakeNodes() {
    dataplane.start(() -> {});
    tick(Duration.ZERO);
  }

  /** The fakes change without events, so each tick stands for one. */
  void tick(Duration elapsed) {
    leader.surveySoon();
    follower.surveySoon();
    leader.tick(elapsed, Optional.empty());
    follower.tick(elapsed, Optional.of(FakeOnos.LOCAL));
    dataplane.tick(elapsed, Duration.ZERO);
  }

  void handOver(NodeId master) {
    onos.elect(master);
    onos.assertRole();
    tick(Duration.ZERO);
  }

  /** Leaves the switch to a node that has hung, and that ONOS has not given up on. */
  void loseMaster() {
    onos.elect(FakeOnos.OTHER);
    onos.messages.hung.add(FakeOnos.OTHER);
    tick(Duration.ofSeconds(2));
  }

  void converge() {
    install(PROGRAM);
  }

  void install(Program program) {
    Map<Dpid, SwitchRules> present = Map.of(SWITCH, dataplane.installed(SWITCH).join());
    for (Step step : UpdateOrder.steps(present, program)) {
      if (step.changes().containsKey(SWITCH)) {
        dataplane.apply(SWITCH, step.changes().get(SWITCH)).join();
      }
    }
  }

  @Override
  public void close() {
    dataplane.close();
    leader.close();
    follower.close();
  }

  private MasterProxy start(NodeId node) {
    MasterProxy masterProxy =
        new MasterProxy(
            onos.services(node),
            onos.openFlow(node),
            new Peers(onos.messages.of(node), node, Wire.types()),
            term -> fence.isCurrent(term),
            Runnable::run);
    masterProxy.start();
    return masterProxy;
  }
}
