package org.sidestep.engine.control;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;

/** Whatever carries broadcasts between the edge ports of a {@link FakeNetwork}. */
public final class FakeBridge {
  public final Set<LldpAdjacency> directions = new HashSet<>();

  /** The last broadcast that left by each port. */
  public final Map<SwitchPort, byte[]> lastSent = new HashMap<>();

  private final List<PacketIn> arrived = new ArrayList<>();

  /** Makes each of these ports hear the others. */
  public void join(SwitchPort... ports) {
    for (SwitchPort from : ports) {
      for (SwitchPort to : ports) {
        if (!from.equals(to)) {
          directions.add(LldpAdjacency.of(from, to));
        }
      }
    }
  }

  /** Sends a frame into a switch port. */
  public void inject(SwitchPort port, byte[] frame) {
    arrived.add(new PacketIn(port, frame));
  }

  void emit(SwitchPort port, byte[] frame) {
    if (frame[0] == (byte) 0xff) {
      lastSent.put(port, frame);
      directions.stream()
          .filter(direction -> direction.from().equals(port))
          .forEach(direction -> inject(direction.to(), frame));
    }
  }

  List<PacketIn> take() {
    List<PacketIn> taken = new ArrayList<>(arrived);
    arrived.clear();
    return taken;
  }
}
