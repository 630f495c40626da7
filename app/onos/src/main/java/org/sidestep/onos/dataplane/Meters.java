package org.sidestep.onos.dataplane;

import com.google.common.base.Suppliers;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.MeterCellId;
import org.onosproject.net.meter.MeterKey;
import org.onosproject.net.meter.MeterState;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.sidestep.engine.rules.Meter;
import org.sidestep.openflow.SwitchException;

/** The app's meters on one switch, in ONOS's meter store. */
final class Meters {
  private final Services onos;
  private final DeviceId device;
  private final Supplier<Optional<OFMeterFeatures>> features;

  /** The store can only list the meters of all switches, so it is asked once. */
  private final Supplier<Map<Integer, Meter>> recorded = Suppliers.memoize(this::list);

  Meters(Services onos, DeviceId device, Supplier<Optional<OFMeterFeatures>> features) {
    this.onos = onos;
    this.device = device;
    this.features = features;
  }

  /** By id. */
  Map<Integer, Meter> recorded() {
    return Map.copyOf(recorded.get());
  }

  /** The application that ONOS has a meter on record for, if that is another. */
  Optional<ApplicationId> otherOwner(int id) {
    return Optional.ofNullable(
            onos.meters().getMeter(MeterKey.key(device, (MeterCellId) ToOnos.meterId(id))))
        .map(org.onosproject.net.meter.Meter::appId)
        .filter(owner -> !owner.equals(onos.app()));
  }

  /** The store answers at once if it fails, and otherwise only for a meter that ONOS sends. */
  void put(Meter meter) {
    Optional<ApplicationId> owner = otherOwner(meter.id());
    if (owner.isPresent()) {
      throw new SwitchException("meter " + meter.id() + " belongs to " + owner.get().name());
    }
    if (store(meter).isCompletedExceptionally()) {
      throw new SwitchException("ONOS cannot store meter " + meter.id());
    }
    recorded.get().put(meter.id(), meter);
  }

  void forget(Meter meter) {
    if (recorded.get().remove(meter.id()) != null) {
      onos.meters().purgeMeter(ToOnos.meter(onos.app(), device, meter));
    }
  }

  private Map<Integer, Meter> list() {
    Map<Integer, Meter> ours = new ConcurrentHashMap<>();
    onos.meters().getAllMeters(device).stream()
        .filter(
            meter -> onos.app().equals(meter.appId()) && meter.state() != MeterState.PENDING_REMOVE)
        .map(FromOnos::meter)
        .forEach(meter -> ours.put(meter.id(), meter));
    return ours;
  }

  /**
   * The store takes only ids within the switch's meter features. ONOS never records those of a
   * switch that connects before its meter provider has started, as one may during a restart.
   */
  private CompletableFuture<?> store(Meter meter) {
    org.onosproject.net.meter.Meter entry = ToOnos.meter(onos.app(), device, meter);
    try {
      return onos.meters().addOrUpdateMeter(entry);
    } catch (IllegalArgumentException e) {
      OFMeterFeatures offered =
          features
              .get()
              .filter(limits -> meter.id() <= limits.getMaxMeter())
              .orElseThrow(
                  () -> new SwitchException("the switch offers no meter " + meter.id(), e));
      onos.meters().storeMeterFeatures(ToOnos.meterFeatures(device, offered));
      return onos.meters().addOrUpdateMeter(entry);
    }
  }
}
