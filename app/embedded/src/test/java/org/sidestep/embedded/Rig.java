package org.sidestep.embedded;

import static org.sidestep.embedded.Waiting.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.sidestep.engine.discovery.ObservedSwitch;

/** A dataplane on loopback whose time moves only when a test says so. */
final class Rig implements AutoCloseable {
  static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  final OpenFlowDataplane dataplane = new OpenFlowDataplane();
  final AtomicInteger refreshes = new AtomicInteger();
  final InetSocketAddress address =
      dataplane.listen(ANY_PORT, Optional.empty(), refreshes::incrementAndGet);

  /** A peer that the dataplane already observes. */
  Peer connect(long dpid) throws IOException {
    Peer peer = new Peer(address).handshake(dpid);
    peer.sync();
    return peer;
  }

  List<ObservedSwitch> switches() {
    return dataplane.observe().switches();
  }

  void tick(int ticks) throws Exception {
    for (int i = 0; i < ticks; i++) {
      await(dataplane.tick());
    }
  }

  @Override
  public void close() {
    dataplane.close();
  }
}
