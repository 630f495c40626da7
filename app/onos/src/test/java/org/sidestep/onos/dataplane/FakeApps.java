package org.sidestep.onos.dataplane;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentService;
import org.onosproject.net.intent.IntentServiceAdapter;
import org.onosproject.net.packet.PacketRequest;
import org.onosproject.net.packet.PacketService;
import org.onosproject.net.packet.PacketServiceAdapter;

/** The packet requests of other applications, which have no intents. */
public final class FakeApps {
  final List<PacketRequest> requests = new CopyOnWriteArrayList<>();

  public final PacketService packets =
      new PacketServiceAdapter() {
        @Override
        public List<PacketRequest> getRequests() {
          return requests;
        }
      };

  public final IntentService intents =
      new IntentServiceAdapter() {
        @Override
        public Iterable<Intent> getIntents() {
          return List.of();
        }
      };
}
