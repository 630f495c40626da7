package org.sidestep.onos.dataplane;

import com.google.auto.value.AutoValue;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.onosproject.core.ApplicationId;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.group.GroupStore;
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

  /**
   * Whether ONOS is to learn no IPv6 address from the copies that Sidestep's flows send. Its {@code
   * acl} throws an exception, and installs no rule, when it meets a host that has one.
   */
  abstract BooleanSupplier withholdsNdp();

  abstract FlowRuleService flows();

  /** For changing ONOS's record of flows without sending anything. */
  abstract FlowRuleStore flowStore();

  abstract Supplier<UnknownFlows> unknownFlows();

  /** The store rather than the service, which sends what it stores. */
  abstract GroupStore groups();

  /** The store rather than the service, which lets no application choose a meter's id. */
  abstract MeterStore meters();

  public static Builder builder() {
    return new AutoValue_Services.Builder();
  }

  abstract Builder toBuilder();

  /** Builds {@link Services}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder app(ApplicationId app);

    public abstract Builder core(ApplicationId core);

    public abstract Builder devices(DeviceService devices);

    public abstract Builder mastership(MastershipService mastership);

    public abstract Builder links(LinkService links);

    public abstract Builder hosts(HostService hosts);

    public abstract Builder withholdsNdp(BooleanSupplier withholdsNdp);

    public abstract Builder flows(FlowRuleService flows);

    public abstract Builder flowStore(FlowRuleStore flowStore);

    public abstract Builder unknownFlows(Supplier<UnknownFlows> unknownFlows);

    public abstract Builder groups(GroupStore groups);

    public abstract Builder meters(MeterStore meters);

    public abstract Services build();
  }
}
