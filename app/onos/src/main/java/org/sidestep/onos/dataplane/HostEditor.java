package org.sidestep.onos.dataplane;

import java.util.Set;
import java.util.function.Consumer;
import org.onlab.packet.IpAddress;
import org.onosproject.net.DefaultHost;
import org.onosproject.net.Host;
import org.onosproject.net.HostLocation;
import org.onosproject.net.PortNumber;
import org.onosproject.net.host.DefaultHostDescription;
import org.onosproject.net.host.HostAdminService;
import org.onosproject.net.host.HostDescription;
import org.onosproject.net.host.HostProvider;
import org.onosproject.net.host.HostProviderRegistry;
import org.onosproject.net.host.HostProviderService;
import org.onosproject.net.host.HostService;
import org.onosproject.net.provider.AbstractProvider;
import org.onosproject.net.provider.ProviderId;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.SwitchPort;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Corrects ONOS's record of hosts. ONOS offers all its host services with one object. */
final class HostEditor {
  private static final Logger LOG = LoggerFactory.getLogger(HostEditor.class);

  private final HostService service;

  HostEditor(HostService service) {
    this.service = service;
  }

  void remove(Host host) {
    if (service instanceof HostAdminService) {
      ((HostAdminService) service).removeHost(host.id());
    }
  }

  void remove(Host host, IpAddress address) {
    edit(host, provider -> provider.removeIpFromHost(host.id(), address));
  }

  /** Returns the host as ONOS is about to list it. */
  Host move(Host host, SwitchPort to) {
    Set<HostLocation> at =
        Set.of(
            new HostLocation(
                Ids.device(to.dpid()),
                PortNumber.portNumber(to.port()),
                System.currentTimeMillis()));
    HostDescription moved =
        new DefaultHostDescription(
            host.mac(), host.vlan(), at, Set.of(), host.innerVlan(), host.tpid(), false);
    edit(host, provider -> provider.hostDetected(host.id(), moved, false));
    return new DefaultHost(
        host.providerId(), host.id(), host.mac(), host.vlan(), at, host.ipAddresses(), false);
  }

  private void edit(Host host, Consumer<HostProviderService> change) {
    try {
      if (service instanceof HostProviderRegistry) {
        change.accept(((HostProviderRegistry) service).register(new Ancillary(host.providerId())));
      }
    } catch (RuntimeException e) {
      LOG.info("ONOS keeps {} as it is: {}", host.id(), Failures.describe(e));
    }
  }

  /** ONOS lends an ancillary provider the service of the primary one, and keeps no record of it. */
  private static final class Ancillary extends AbstractProvider implements HostProvider {
    Ancillary(ProviderId primary) {
      super(new ProviderId(primary.scheme(), primary.id(), true));
    }

    @Override
    public void triggerProbe(Host host) {}
  }
}
