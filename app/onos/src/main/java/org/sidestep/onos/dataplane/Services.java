package org.sidestep.onos.dataplane;

import com.google.auto.value.AutoValue;
import org.onosproject.core.ApplicationId;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.group.GroupService;
import org.onosproject.net.host.HostService;
import org.onosproject.net.link.LinkService;
import org.onosproject.net.meter.MeterStore;

/** The ONOS services that the dataplane works through, and the id under which it uses them. */
@AutoValue
public abstract class Services {
  abstract ApplicationId app();

  /** ONOS's own id, which the flows for its packet requests carry. */
  abstract ApplicationId core();

  abstract DeviceService devices();

  abstract MastershipService mastership();

  abstract LinkService links();

  abstract HostService hosts();

  abstract FlowRuleService flows();

  abstract GroupService groups();

  /** The store rather than the service, which lets no application choose a meter's id. */
  abstract MeterStore meters();

  public static Services of(
      ApplicationId app,
      ApplicationId core,
      DeviceService devices,
      MastershipService mastership,
      LinkService links,
      HostService hosts,
      FlowRuleService flows,
      GroupService groups,
      MeterStore meters) {
    return new AutoValue_Services(
        app, core, devices, mastership, links, hosts, flows, groups, meters);
  }
}
