package org.sidestep.openflow;

import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.Sets;
import java.util.List;
import java.util.Set;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMeterConfig;
import org.projectfloodlight.openflow.protocol.OFMeterFlags;
import org.projectfloodlight.openflow.protocol.OFMeterMod;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.protocol.meterband.OFMeterBand;
import org.projectfloodlight.openflow.protocol.meterband.OFMeterBandDrop;
import org.sidestep.engine.rules.Meter;

/** Translates meters to OpenFlow 1.3 or 1.4, and back. */
public final class MeterCodec {
  /** As a meter's id in a request: every meter. */
  public static final long ALL = 0xffff_ffffL;

  private static final ImmutableBiMap<Meter.Unit, Set<OFMeterFlags>> FLAGS =
      ImmutableBiMap.of(
          Meter.Unit.KILOBITS, Set.of(OFMeterFlags.KBPS, OFMeterFlags.BURST),
          Meter.Unit.PACKETS, Set.of(OFMeterFlags.PKTPS, OFMeterFlags.BURST));

  private MeterCodec() {}

  /** The message that adds or modifies a meter. */
  public static OFMeterMod put(OFFactory factory, OFMeterModCommand command, Meter meter) {
    List<OFMeterBand> bands = List.of(factory.meterBands().drop(meter.rate(), meter.burst()));
    OFMeterMod.Builder message =
        message(factory, command, meter.id()).setFlags(FLAGS.get(meter.unit()));
    return (factory.getVersion() == OFVersion.OF_13
            ? message.setMeters(bands)
            : message.setBands(bands))
        .build();
  }

  /** The message that removes a meter, and the flows that use it. */
  public static OFMeterMod remove(OFFactory factory, int id) {
    return message(factory, OFMeterModCommand.DELETE, id).setFlags(Set.of()).build();
  }

  /** Throws {@link Inexpressible} unless it has one band, which drops above a rate and a burst. */
  public static Meter decode(OFMeterConfig config) {
    Meter.Unit unit =
        FLAGS.inverse().get(Sets.difference(config.getFlags(), Set.of(OFMeterFlags.STATS)));
    if (unit == null) {
      throw new Inexpressible("the flags " + config.getFlags());
    } else if (config.getEntries().size() != 1
        || !(config.getEntries().get(0) instanceof OFMeterBandDrop)) {
      throw new Inexpressible("other bands than one that drops");
    }
    OFMeterBandDrop band = (OFMeterBandDrop) config.getEntries().get(0);
    return Meter.of((int) config.getMeterId(), unit, band.getRate(), band.getBurstSize());
  }

  private static OFMeterMod.Builder message(OFFactory factory, OFMeterModCommand command, int id) {
    return factory.buildMeterMod().setCommand(command).setMeterId(Integer.toUnsignedLong(id));
  }
}
