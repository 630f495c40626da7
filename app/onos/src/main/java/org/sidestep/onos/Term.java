package org.sidestep.onos;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import org.sidestep.api.Api;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.store.Store;
import org.sidestep.onos.dataplane.MasterProxy;
import org.sidestep.onos.dataplane.OnosDataplane;

/** The engine at work, for as long as this node is in charge. */
final class Term implements RequestForwarder.Engine, AutoCloseable {
  private final long number;
  private final OnosDataplane dataplane;
  private final Controller controller;
  private final Api api;

  /** All methods but those of the desk must be called on the executor's thread. */
  Term(long number, MasterProxy masterProxy, Executor executor, Settings settings, Store store) {
    this.number = number;
    dataplane = new OnosDataplane(masterProxy, number, executor);
    controller = new Controller(dataplane, settings, Scheduler.threads(), store);
    api = new Api(controller);
  }

  void start() {
    dataplane.start(controller::refresh);
    // The engine must know which ports need no hold by the time that it first meets them.
    tick(Duration.ZERO, controller.snapshot().settings());
    controller.start();
  }

  @Override
  public long number() {
    return number;
  }

  @Override
  public Api api() {
    return api;
  }

  @Override
  public Controller controller() {
    return controller;
  }

  @Override
  public List<String> problems() {
    return dataplane.problems();
  }

  void configure(Settings settings) {
    controller.configure(settings);
  }

  void tick(Duration elapsed, Settings settings) {
    dataplane.tick(elapsed, settings.portHold());
  }

  /** Stops the engine, and takes its rules off the switches. */
  void removeRules() {
    controller.close();
    Snapshot last = controller.snapshot();
    dataplane.removeRules(
        dpid -> last.settings().scope().takes(dpid) || last.installed().containsKey(dpid));
  }

  @Override
  public void close() {
    controller.close();
    dataplane.close();
  }
}
