package org.sidestep.onos.dataplane;

import java.util.Optional;
import java.util.regex.Pattern;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.ElementId;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;

/** ONOS's names for switches and ports, and the engine's. */
public final class Ids {
  private static final Pattern OPENFLOW = Pattern.compile("of:[0-9a-f]{16}");

  private Ids() {}

  public static DeviceId device(Dpid dpid) {
    return DeviceId.deviceId(dpid.uri());
  }

  /** Empty for a device that is not an OpenFlow switch. */
  public static Optional<Dpid> dpid(ElementId device) {
    return Optional.of(device.toString()).filter(OPENFLOW.asMatchPredicate()).map(Dpid::parse);
  }

  /** Empty for anything but an ordinary port of an OpenFlow switch. */
  public static Optional<SwitchPort> port(ConnectPoint point) {
    long number = point.port().toLong();
    return dpid(point.elementId())
        .filter(dpid -> SwitchPort.isUsable(number))
        .map(dpid -> SwitchPort.of(dpid, (int) number));
  }

  /** Empty unless both ends are such ports. */
  public static Optional<LldpAdjacency> ends(ConnectPoint from, ConnectPoint to) {
    return port(from).flatMap(source -> port(to).map(target -> LldpAdjacency.of(source, target)));
  }
}
