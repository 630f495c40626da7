package org.sidestep.onos.dataplane;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.ServiceTracker;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.sidestep.engine.model.Dpid;
import org.sidestep.openflow.SwitchException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * ONOS's {@code OpenFlowController} service. Its API is not published as a Maven artifact, so it is
 * called by reflection, all of which is in this class.
 */
public final class OnosOpenFlow implements OpenFlow, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OnosOpenFlow.class);
  private static final String PACKAGE = "org.onosproject.openflow.controller.";

  private final ServiceTracker<Object, Binding> tracker;
  private volatile @Nullable Listener listener;
  private volatile boolean incompatible;

  public OnosOpenFlow(BundleContext bundle) {
    tracker =
        new ServiceTracker<>(bundle, PACKAGE + "OpenFlowController", null) {
          @Override
          public @Nullable Binding addingService(ServiceReference<Object> reference) {
            try {
              return new Binding(bundle.getService(reference));
            } catch (ReflectiveOperationException e) {
              LOG.warn("This ONOS has an unknown OpenFlowController", e);
              incompatible = true;
              bundle.ungetService(reference);
              return null;
            }
          }

          @Override
          public void removedService(ServiceReference<Object> reference, Binding binding) {
            binding.close();
            bundle.ungetService(reference);
          }
        };
    tracker.open(true);
  }

  @Override
  public boolean isUsable() {
    return !incompatible;
  }

  @Override
  public Optional<Channel> channel(Dpid dpid) {
    return Optional.ofNullable(tracker.getService()).flatMap(binding -> binding.channel(dpid));
  }

  @Override
  public void listen(@Nullable Listener next) {
    listener = next;
  }

  @Override
  public void close() {
    tracker.close();
  }

  private static @Nullable Object call(
      Method method, @Nullable Object target, Object... arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      throw new SwitchException("ONOS's " + method.getName() + " failed: " + e.getCause(), e);
    }
  }

  /** One instance of the service, with our listeners on it. */
  private final class Binding {
    private final Object controller;
    private final ClassLoader loader;
    private final Method dpidOf;
    private final Method dpidValue;
    private final Method anySwitch;
    private final Method masterSwitch;
    private final Method features;
    private final Method meterFeatures;
    private final Method ports;
    private final Method send;
    private final Tap tap = new Tap(this::admit, this::permits, () -> incompatible = true);
    private final List<Runnable> removals = new ArrayList<>();

    Binding(Object controller) throws ReflectiveOperationException {
      this.controller = controller;
      loader = controller.getClass().getClassLoader();
      dpidOf = type("Dpid").getMethod("dpid", URI.class);
      dpidValue = type("Dpid").getMethod("value");
      anySwitch = type("OpenFlowController").getMethod("getSwitch", type("Dpid"));
      masterSwitch = type("OpenFlowController").getMethod("getMasterSwitch", type("Dpid"));
      features = type("OpenFlowSwitch").getMethod("features");
      meterFeatures = type("OpenFlowSwitch").getMethod("getMeterFeatures");
      ports = type("OpenFlowSwitch").getMethod("getPorts");
      send = type("OpenFlowSwitch").getMethod("sendMsg", List.class);
      // Event listeners run in the order in which they were added, so ours follows the providers'.
      subscribe("EventListener");
      subscribe("MessageListener");
    }

    Optional<Channel> channel(Dpid dpid) {
      Object key = requireNonNull(call(dpidOf, null, URI.create(dpid.uri())));
      return Optional.ofNullable(call(masterSwitch, controller, key))
          .filter(onosSwitch -> tap.attach(onosSwitch, dpid))
          .map(onosSwitch -> new SwitchChannel(onosSwitch, features, meterFeatures, ports, send));
    }

    void close() {
      removals.forEach(Runnable::run);
      tap.close();
    }

    private void subscribe(String kind) throws ReflectiveOperationException {
      Class<?> type = type("OpenFlow" + kind);
      Method add = type("OpenFlowController").getMethod("add" + kind, type);
      Method remove = type("OpenFlowController").getMethod("remove" + kind, type);
      Object proxy = Proxy.newProxyInstance(loader, new Class<?>[] {type}, this::handle);
      call(add, controller, proxy);
      removals.add(() -> call(remove, controller, proxy));
    }

    @SuppressWarnings("ReferenceEquality") // A proxy has no equality but its identity.
    private @Nullable Object handle(Object proxy, Method method, Object[] arguments) {
      Listener current = listener;
      switch (method.getName()) {
        case "equals":
          return proxy == arguments[0];
        case "hashCode":
          return System.identityHashCode(proxy);
        case "toString":
          return "Sidestep's OpenFlow listener";
        case "handleMessage":
          if (current != null) {
            current.handled(dpid(arguments[0]), (OFMessage) arguments[1]);
          }
          return null;
        case "handleIncomingMessage":
          if (current != null) {
            current.arrived(dpid(arguments[0]), (OFMessage) arguments[1]);
          }
          return null;
        case "handleOutgoingMessage":
          // A new connection's first message is the request for a role, ahead of any probe.
          Dpid dpid = dpid(arguments[0]);
          Optional.ofNullable(call(anySwitch, controller, arguments[0]))
              .ifPresent(onosSwitch -> tap.attach(onosSwitch, dpid));
          if (current != null) {
            ((List<?>) arguments[1]).forEach(message -> current.sent(dpid, (OFMessage) message));
          }
          return null;
        default:
          return null;
      }
    }

    private List<OFMessage> admit(Dpid dpid, OFMessage message) {
      Listener current = listener;
      return current == null ? List.of(message) : current.admit(dpid, message);
    }

    private boolean permits(Dpid dpid, OFMessage message) {
      Listener current = listener;
      return current == null || current.permits(dpid, message);
    }

    private Dpid dpid(Object onosDpid) {
      return Dpid.of((Long) requireNonNull(call(dpidValue, onosDpid)));
    }

    private Class<?> type(String name) throws ClassNotFoundException {
      return loader.loadClass(PACKAGE + name);
    }
  }

  /** ONOS makes a new switch object for each connection. */
  private static final class SwitchChannel implements Channel {
    private final Object onosSwitch;
    private final Method features;
    private final Method meterFeatures;
    private final Method ports;
    private final Method send;

    SwitchChannel(
        Object onosSwitch, Method features, Method meterFeatures, Method ports, Method send) {
      this.meterFeatures = meterFeatures;
      this.onosSwitch = onosSwitch;
      this.features = features;
      this.ports = ports;
      this.send = send;
    }

    @Override
    public OFFeaturesReply features() {
      return (OFFeaturesReply) requireNonNull(call(features, onosSwitch));
    }

    @Override
    public Optional<OFMeterFeatures> meterFeatures() {
      return Optional.ofNullable((OFMeterFeatures) call(meterFeatures, onosSwitch));
    }

    @Override
    public List<OFPortDesc> ports() {
      return Lists.transform(
          (List<?>) requireNonNull(call(ports, onosSwitch)), OFPortDesc.class::cast);
    }

    @Override
    public void send(List<OFMessage> messages) {
      call(send, onosSwitch, messages);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof SwitchChannel
          && onosSwitch.equals(((SwitchChannel) other).onosSwitch);
    }

    @Override
    public int hashCode() {
      return onosSwitch.hashCode();
    }
  }
}
