package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Streams;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.onosproject.net.DeviceId;
import org.onosproject.net.group.Group;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.onos.dataplane.Holdings.HeldFlow;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;

/**
 * A switch whose channel is out of reach, as it is when another node is its master. ONOS's stores
 * stand in for it, so a change to its groups is confirmed only by ONOS's next poll.
 */
final class RecordedConnection implements Connection {
  /** Two of ONOS's group polls. */
  private static final Duration PATIENCE = Duration.ofSeconds(22);

  private static final Duration INTERVAL = Duration.ofMillis(200);

  private final Services onos;
  private final DeviceId device;
  private final BooleanSupplier open;

  RecordedConnection(Services onos, DeviceId device, BooleanSupplier open) {
    this.onos = onos;
    this.device = device;
    this.open = open;
  }

  @Override
  public boolean isOpen() {
    return open.getAsBoolean();
  }

  @Override
  public boolean isDirect() {
    return false;
  }

  @Override
  public List<HeldGroup> groups() {
    for (long left = PATIENCE.dividedBy(INTERVAL); left > 0; left--) {
      // A write needs a moment to reach the master's store.
      Waits.pause(INTERVAL);
      requireOpen();
      List<Group> groups = ImmutableList.copyOf(onos.groups().getGroups(device));
      if (groups.stream().noneMatch(this::isPending)) {
        return groups.stream()
            .map(group -> FromOnos.group(group.id().id(), group))
            .collect(toImmutableList());
      }
    }
    throw new SwitchException(
        "ONOS has not confirmed its groups in " + PATIENCE.toSeconds() + " s");
  }

  @Override
  public List<HeldFlow> flows() {
    return Streams.stream(onos.flows().getFlowEntries(device))
        .filter(Stores::isWanted)
        .map(FromOnos::flow)
        .collect(toImmutableList());
  }

  @Override
  public FlowCounters flowCounters(int table) {
    throw noCounters();
  }

  @Override
  public CompletableFuture<PortCounters> portCounters() {
    return CompletableFuture.failedFuture(noCounters());
  }

  @Override
  public Optional<MeterTable> meters() {
    return Optional.empty();
  }

  @Override
  public void emit(int port, byte[] frame) {
    throw new SwitchException("this ONOS node cannot send probes through the switch");
  }

  @Override
  public void betweenPolls(Runnable write) {
    write.run();
  }

  @Override
  public Optional<String> takeError() {
    return Optional.empty();
  }

  private static SwitchException noCounters() {
    return new SwitchException("this ONOS node cannot ask the switch for fresh counters");
  }

  private boolean isPending(Group group) {
    return onos.app().equals(group.appId()) && group.state() != Group.GroupState.ADDED;
  }
}
