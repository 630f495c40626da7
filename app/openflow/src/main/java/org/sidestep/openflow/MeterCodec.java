package org.sidestep.openflow;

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

  private static final Set<OFMeterFlags> FLAGS = Set.of(OFMeterFlags.KBPS, OFMeterFlags.BURST);

  private MeterCodec() {}

  /** The message that adds or modifies a meter. */
  public static OFMeterMod put(OFFactory factory, OFMeterModCommand command, Meter meter) {
    List<OFMeterBand> bands =
        List.of(factory.meterBands().drop(meter.kilobitsPerSecond(), meter.burstKilobits()));
    OFMeterMod.Builder message = message(factory, command, meter.id()).setFlags(FLAGS);
    return (factory.getVersion() == OFVersion.OF_13
            ? message.setMeters(bands)
            : message.setBands(bands))
        .build();
  }

  /** The message that removes a meter, and the flows that use it. */
  public static OFMeterMod remove(OFFactory factory, int id) {
    return message(factory, OFMeterModCommand.DELETE, id).setFlags(Set.of()).build();
  }

  /** Throws {@link Inexpressible} unless it has one band, which drops above a rate in kb/s. */
  public static Meter decode(OFMeterConfig config) {
    if (!Sets.difference(config.getFlags(), Set.of(OFMeterFlags.STATS)).equals(FLAGS)) {
      throw new Inexpressible("the flags " + config.getFlags());
    } else if (config.getEntries().size() != 1
        || !(config.getEntries().get(0) instanceof OFMeterBandDrop)) {
      throw new Inexpressible("other bands than one that drops");
    }
    OFMeterBandDrop band = (OFMeterBandDrop) config.getEntries().get(0);
    return Meter.of((int) config.getMeterId(), band.getRate(), band.getBurstSize());
  }

  private static OFMeterMod.Builder message(OFFactory factory, OFMeterModCommand command, int id) {
    return factory.buildMeterMod().setCommand(command).setMeterId(Integer.toUnsignedLong(id));
  }
}
