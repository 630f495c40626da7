package org.sidestep.embedded;

import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Scheduler;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.store.Store;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The engine, with an OpenFlow listener for the switches and an HTTP listener for the operator. */
public final class EmbeddedController implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedController.class);

  private final OpenFlowDataplane dataplane = new OpenFlowDataplane();
  private final Controller controller;
  private final HttpApi api;
  private final InetSocketAddress openflowAddress;
  private final InetSocketAddress httpAddress;

  private EmbeddedController(
      InetSocketAddress openflow,
      InetSocketAddress http,
      Settings settings,
      Store store,
      Access access) {
    controller = new Controller(dataplane, settings, Scheduler.threads(), store);
    api = new HttpApi(controller);
    try {
      // HTTP goes first, so that no switch is touched by a controller that then fails to start.
      httpAddress = api.listen(http, access.token());
      openflowAddress = dataplane.listen(openflow, access.tls(), controller::refresh);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Starts a controller that keeps its LSPs in memory, and demands no token or certificate. */
  public static EmbeddedController start(
      InetSocketAddress openflow, InetSocketAddress http, Settings settings) {
    return start(openflow, http, settings, Store.inMemory(), Access.open());
  }

  /**
   * Starts a controller, whose threads are all daemons. A port of 0 picks a free one.
   *
   * @throws InvalidInputException if an address cannot be bound, or is for HTTP beyond loopback and
   *     has no token
   */
  public static EmbeddedController start(
      InetSocketAddress openflow,
      InetSocketAddress http,
      Settings settings,
      Store store,
      Access access) {
    EmbeddedController started = new EmbeddedController(openflow, http, settings, store, access);
    if (access.tls().isEmpty()) {
      warnIfExposed(started.openflowAddress, "OpenFlow", "reach it can pose as a switch");
    }
    warnIfExposed(started.httpAddress, "HTTP", "watch its traffic can read the token");
    started.dataplane.startClock();
    started.controller.start();
    return started;
  }

  public InetSocketAddress openflowAddress() {
    return openflowAddress;
  }

  public InetSocketAddress httpAddress() {
    return httpAddress;
  }

  /** Stops the controller. The switches keep their rules, and go on forwarding and failing over. */
  @Override
  public void close() {
    api.close();
    controller.close();
    dataplane.close();
  }

  static void warnIfExposed(InetSocketAddress address, String protocol, String risk) {
    if (Server.isExposed(address)) {
      LOG.warn(
          "{} on {} has no TLS: anyone who can {}",
          protocol,
          NetUtil.toSocketAddressString(address),
          risk);
    }
  }
}
