package org.sidestep.onos;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.operator.Api;
import org.sidestep.engine.store.Store;
import org.sidestep.onos.dataplane.OnosDataplane;
import org.sidestep.onos.dataplane.OpenFlow;
import org.sidestep.onos.dataplane.Services;

/** The engine at work, for as long as this node is in charge. */
final class Term implements AutoCloseable {
  private final OnosDataplane dataplane;
  private final Controller controller;
  private final Api api;

  /** All methods but the three getters must be called on the executor's thread. */
  Term(Services onos, OpenFlow openFlow, Executor executor, Settings settings, Store store) {
    dataplane = new OnosDataplane(onos, openFlow, executor);
    controller = new Controller(dataplane, settings, Scheduler.threads(), store);
    api = new Api(controller);
  }

  void start() {
    dataplane.start(controller::refresh);
    controller.start();
  }

  Api api() {
    return api;
  }

  Controller controller() {
    return controller;
  }

  List<String> problems() {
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
    dataplane.removeRules();
  }

  @Override
  public void close() {
    controller.close();
    dataplane.close();
  }
}
