package org.sidestep.planner.sim;

import static com.google.common.base.Preconditions.checkState;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/** Forwarding by OpenFlow rules, which the real controller installs as it reads the counters. */
final class ControlLoop implements Forwarding {
  /** As in Open vSwitch. Each switch has its own phase. */
  private static final Duration FLOW_COUNTER_PERIOD = Duration.ofMillis(500);

  private static final Duration LONGEST_START = Duration.ofMinutes(1);

  final Controller controller;
  private final Simulation simulation;
  private final List<RuleSwitch> switches = new ArrayList<>();

  ControlLoop(Simulation simulation, Network network, DetourSettings detours) {
    this.simulation = simulation;
    SplittableRandom random = simulation.random();
    Fabric wiring = Fabric.conventional(network);
    Headers headers = new Headers(wiring, simulation.flows(), random);
    for (int node = 0; node < network.nodeCount(); node++) {
      RuleSwitch added = new RuleSwitch(wiring, node, simulation.interfaces(), headers);
      switches.add(added);
      refreshCounters(added, Duration.ofNanos(random.nextLong(FLOW_COUNTER_PERIOD.toNanos())));
    }
    controller =
        new Controller(
            new SimulatedDataplane(simulation, wiring, switches),
            Settings.builder().inventory(Inventory.of(network)).detours(detours).build(),
            new SimulatedScheduler(simulation));
    controller.start();
  }

  @Override
  public boolean ready() {
    checkState(
        simulation.interfaces().now() < LONGEST_START.toNanos(),
        "the controller did not converge: %s",
        controller.snapshot().problems());
    return controller.snapshot().state() == Snapshot.State.CONVERGED;
  }

  @Override
  public int forward(SimulatedPacket packet, int node) {
    return switches.get(node).forward(packet);
  }

  @Override
  public void linksChanged() {
    switches.forEach(RuleSwitch::forget);
    simulation.schedule(SimulatedDataplane.LATENCY, controller::refresh);
  }

  @Override
  public long rulesChanged() {
    return controller.snapshot().rulesChanged();
  }

  private void refreshCounters(RuleSwitch counting, Duration delay) {
    simulation.schedule(
        delay,
        () -> {
          counting.refreshFlowCounters();
          refreshCounters(counting, FLOW_COUNTER_PERIOD);
        });
  }
}
