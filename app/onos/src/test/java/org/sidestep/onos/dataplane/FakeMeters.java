package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.onos.dataplane.WireForms.OF;

import com.google.common.base.Preconditions;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterCellId;
import org.onosproject.net.meter.MeterFeatures;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterKey;
import org.onosproject.net.meter.MeterStore;
import org.onosproject.net.meter.MeterStoreResult;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterMod;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;

/** One switch's meters, with ONOS's store for them. */
public final class FakeMeters {
  final Map<Long, OFMeterMod> held = new ConcurrentHashMap<>();
  final Map<MeterCellId, Meter> stored = new ConcurrentHashMap<>();
  volatile boolean supported = true;
  volatile boolean featuresRecorded = true;

  /** How often ONOS has listed its meters, which are those of all switches. */
  final AtomicInteger listings = new AtomicInteger();

  public final MeterStore store =
      (MeterStore)
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {MeterStore.class},
              (proxy, method, arguments) -> call(method.getName(), arguments));

  private Object call(String method, Object[] arguments) {
    switch (method) {
      case "getMeter":
        return stored.get(((MeterKey) arguments[0]).meterCellId());
      case "getAllMeters":
        listings.incrementAndGet();
        return List.copyOf(stored.values());
      case "addOrUpdateMeter":
        Preconditions.checkArgument(supported && featuresRecorded, "Meter index is not valid");
        stored.put(((Meter) arguments[0]).meterCellId(), (Meter) arguments[0]);
        return new CompletableFuture<>();
      case "storeMeterFeatures":
        featuresRecorded = ((MeterFeatures) arguments[0]).endIndex() == 1000;
        return MeterStoreResult.success();
      case "purgeMeter":
        return stored.remove(((Meter) arguments[0]).meterCellId());
      case "purgeMeters":
        return stored.values().removeIf(meter -> meter.appId().equals(arguments[1]));
      default:
        throw new AssertionError(method);
    }
  }

  void modify(OFMeterMod change) {
    if (change.getCommand() == OFMeterModCommand.DELETE) {
      held.remove(change.getMeterId());
    } else {
      assertThat(stored)
          .as("ONOS deletes a meter that it does not know")
          .containsKey(MeterId.meterId(change.getMeterId()));
      assertThat(held.put(change.getMeterId(), change) != null)
          .isEqualTo(change.getCommand() == OFMeterModCommand.MODIFY);
    }
  }

  OFMessage configuration(long xid) {
    return OF.buildMeterConfigStatsReply()
        .setXid(xid)
        .setEntries(
            held.values().stream()
                .map(
                    meter ->
                        OF.buildMeterConfig()
                            .setMeterId(meter.getMeterId())
                            .setFlags(meter.getFlags())
                            .setEntries(meter.getMeters())
                            .build())
                .collect(toImmutableList()))
        .build();
  }
}
