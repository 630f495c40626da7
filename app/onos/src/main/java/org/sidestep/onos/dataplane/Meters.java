package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.MeterCellId;
import org.onosproject.net.meter.MeterKey;
import org.onosproject.net.meter.MeterState;
import org.projectfloodlight.openflow.protocol.OFMeterConfig;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Meter;
import org.sidestep.openflow.Inexpressible;
import org.sidestep.openflow.MeterCodec;

/**
 * The app's meters on one switch. ONOS deletes a meter that its store lacks, and with it the flows
 * that use it, but it can neither modify a meter nor confirm one before its next poll. So each is
 * recorded in the store, and sent over the switch's channel.
 */
final class Meters {
  private final Services onos;
  private final DeviceId device;
  private final Connection connection;

  Meters(Services onos, DeviceId device, Connection connection) {
    this.onos = onos;
    this.device = device;
    this.connection = connection;
  }

  void add(Meter meter) {
    org.onosproject.net.meter.Meter taken = onos.meters().getMeter(key(meter.id()));
    if (taken != null && !onos.app().equals(taken.appId())) {
      throw new SwitchException("meter " + meter.id() + " belongs to " + taken.appId().name());
    }
    connection.betweenPolls(
        () -> {
          record(meter);
          Optional<String> objection = table().put(OFMeterModCommand.ADD, meter);
          // ONOS may have restored it meanwhile, or the switch may have kept one that ONOS forgot.
          if (objection.filter(text -> text.endsWith("METER_EXISTS")).isPresent()) {
            objection = table().put(OFMeterModCommand.MODIFY, meter);
          }
          if (objection.isPresent()) {
            forget(meter);
            throw rejection(meter, objection.get());
          }
        });
  }

  void modify(Meter meter) {
    connection.betweenPolls(
        () -> {
          Optional<String> objection = table().put(OFMeterModCommand.MODIFY, meter);
          if (objection.isPresent()) {
            throw rejection(meter, objection.get());
          }
          record(meter);
        });
  }

  void remove(Meter meter) {
    connection.betweenPolls(
        () -> {
          forget(meter);
          Optional<String> objection = table().remove(meter.id());
          if (objection.isPresent()) {
            throw rejection(meter, objection.get());
          }
        });
  }

  /**
   * The app's meters that the switch holds, with the rates on record. A flow cannot outlive its
   * meter, so the switch is asked only if some meter has no flow among these.
   */
  List<Meter> held(List<Flow> flows) {
    List<Meter> stored = connection.notes().meters(this::stored);
    Set<Integer> used = new HashSet<>();
    flows.forEach(flow -> flow.meter().ifPresent(used::add));
    if (stored.stream().allMatch(meter -> used.contains(meter.id()))) {
      return stored;
    }
    Set<Integer> ids = new HashSet<>();
    connection.betweenPolls(() -> ids.addAll(table().ids()));
    return stored.stream().filter(meter -> ids.contains(meter.id())).collect(toImmutableList());
  }

  /**
   * The meters as the switch has them. A rate of ours that has been changed there goes on record,
   * where the next audit finds it.
   *
   * @param unreadable takes a line for each meter of these flows that cannot be expressed
   */
  List<Meter> report(List<Flow> flows, Consumer<String> unreadable) {
    Map<Integer, Meter> stored = Maps.uniqueIndex(stored(), Meter::id);
    Set<Integer> used = new HashSet<>();
    flows.forEach(flow -> flow.meter().ifPresent(used::add));
    if (stored.isEmpty() && used.isEmpty()) {
      return List.of();
    }
    List<Meter> meters = new ArrayList<>();
    for (OFMeterConfig config : table().configs()) {
      int id = (int) config.getMeterId();
      Meter found = Meter.of(id, 0, 0);
      try {
        found = MeterCodec.decode(config);
        meters.add(found);
      } catch (Inexpressible e) {
        if (used.contains(id)) {
          unreadable.accept("meter " + id + " has " + e.getMessage());
        }
      }
      if (!found.equals(stored.getOrDefault(id, found))) {
        Meter changed = found;
        connection.betweenPolls(() -> record(changed));
      }
    }
    return meters;
  }

  private List<Meter> stored() {
    return onos.meters().getAllMeters(device).stream()
        .filter(
            meter -> onos.app().equals(meter.appId()) && meter.state() != MeterState.PENDING_REMOVE)
        .map(FromOnos::meter)
        .collect(toImmutableList());
  }

  /** The store answers at once if it fails, and otherwise only for a meter that ONOS sends. */
  private void record(Meter meter) {
    connection.notes().forgetMeters();
    if (store(meter).isCompletedExceptionally()) {
      throw new SwitchException("ONOS cannot store meter " + meter.id());
    }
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
      OFMeterFeatures features =
          connection
              .meterFeatures()
              .filter(offered -> meter.id() <= offered.getMaxMeter())
              .orElseThrow(
                  () -> new SwitchException("the switch offers no meter " + meter.id(), e));
      onos.meters().storeMeterFeatures(ToOnos.meterFeatures(device, features));
      return onos.meters().addOrUpdateMeter(entry);
    }
  }

  private void forget(Meter meter) {
    connection.notes().forgetMeters();
    onos.meters().purgeMeter(ToOnos.meter(onos.app(), device, meter));
  }

  private MeterKey key(int id) {
    return MeterKey.key(device, (MeterCellId) ToOnos.meterId(id));
  }

  private MeterTable table() {
    return connection.meters();
  }

  private static SwitchException rejection(Meter meter, String objection) {
    return new SwitchException(
        "the switch rejected the change to meter " + meter.id() + " (" + objection + ")");
  }
}
