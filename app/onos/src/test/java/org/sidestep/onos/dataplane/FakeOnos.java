package org.sidestep.onos.dataplane;

import static org.sidestep.onos.dataplane.WireForms.OF;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.onlab.packet.ChassisId;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.mastership.MastershipInfo;
import org.onosproject.mastership.MastershipService;
import org.onosproject.mastership.MastershipServiceAdapter;
import org.onosproject.net.DefaultDevice;
import org.onosproject.net.DefaultPort;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.Host;
import org.onosproject.net.Link;
import org.onosproject.net.MastershipRole;
import org.onosproject.net.Port;
import org.onosproject.net.PortNumber;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.device.DeviceService;
import org.onosproject.net.device.DeviceServiceAdapter;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.group.GroupStore;
import org.onosproject.net.host.HostListener;
import org.onosproject.net.host.HostService;
import org.onosproject.net.host.HostServiceAdapter;
import org.onosproject.net.link.LinkListener;
import org.onosproject.net.link.LinkService;
import org.onosproject.net.link.LinkServiceAdapter;
import org.onosproject.net.provider.ProviderId;
import org.projectfloodlight.openflow.protocol.OFControllerRole;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.TableId;
import org.sidestep.engine.model.Dpid;

/** An ONOS cluster with one switch, of:0000000000000001, which has the ports 1 to 3. */
public final class FakeOnos {
  public static final ApplicationId APP = new DefaultApplicationId(200, "org.sidestep");
  public static final ApplicationId CORE = new DefaultApplicationId(1, "org.onosproject.core");
  public static final NodeId LOCAL = new NodeId("local");
  public static final NodeId OTHER = new NodeId("other");
  static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");

  public final FakeSwitch onosSwitch = new FakeSwitch();
  public final FakeMeters meters = new FakeMeters();

  /** Whether every frame that the switch is told to send comes back by port 3. */
  public volatile boolean loopsBack = true;

  public final FakeMessages messages = new FakeMessages();

  /** Every listener that is registered with any of the services. */
  public final List<Object> listeners = new CopyOnWriteArrayList<>();

  final List<Link> linkList = new CopyOnWriteArrayList<>();
  final List<Host> hostList = new CopyOnWriteArrayList<>();
  final Set<Integer> downPorts = ConcurrentHashMap.newKeySet();
  final Set<Integer> livePorts = ConcurrentHashMap.newKeySet();
  volatile OFVersion version = OFVersion.OF_13;
  volatile UnknownFlows unknownFlows = UnknownFlows.DELETED_BY_ONOS;
  volatile boolean withholdsNdp;
  volatile boolean markedOffline;
  volatile boolean refusesQueues;
  volatile boolean hasQueues = true;

  /** Runs when the switch has applied a batch of messages, before it answers their barrier. */
  volatile Runnable beforeBarrier = () -> {};

  final AtomicInteger queueRequests = new AtomicInteger();

  private final Map<NodeId, OpenFlow.Listener> channelListeners = new ConcurrentHashMap<>();
  private volatile FakeChannel channel = new FakeChannel(this);
  private volatile NodeId master = LOCAL;
  private volatile long mastershipTerm;

  public final DeviceService devices =
      new DeviceServiceAdapter() {
        @Override
        public Iterable<Device> getDevices() {
          return List.of(device());
        }

        @Override
        public Iterable<Device> getAvailableDevices() {
          return isAvailable(DEVICE) ? getDevices() : List.of();
        }

        @Override
        public boolean isAvailable(DeviceId device) {
          return channel != null && !markedOffline && device.equals(DEVICE);
        }

        @Override
        public Port getPort(DeviceId device, PortNumber number) {
          return new DefaultPort(
              device(), number, true, Port.Type.COPPER, number.toLong() == 1 ? 0 : 10_000);
        }

        @Override
        public void addListener(DeviceListener added) {
          listeners.add(added);
        }

        @Override
        public void removeListener(DeviceListener removed) {
          listeners.remove(removed);
        }
      };

  public final LinkService links =
      new LinkServiceAdapter() {
        @Override
        public Iterable<Link> getLinks() {
          return linkList;
        }

        @Override
        public void addListener(LinkListener added) {
          listeners.add(added);
        }

        @Override
        public void removeListener(LinkListener removed) {
          listeners.remove(removed);
        }
      };

  public final HostService hosts =
      new HostServiceAdapter() {
        @Override
        public Iterable<Host> getHosts() {
          return hostList;
        }

        @Override
        public void addListener(HostListener added) {
          listeners.add(added);
        }

        @Override
        public void removeListener(HostListener removed) {
          listeners.remove(removed);
        }
      };

  public FlowRuleService flows() {
    return onosSwitch.flows;
  }

  public GroupStore groups() {
    return onosSwitch.groups;
  }

  public MastershipService mastership(NodeId node) {
    return new MastershipServiceAdapter() {
      @Override
      public NodeId getMasterFor(DeviceId device) {
        return channel == null ? null : master;
      }

      @Override
      public MastershipRole getLocalRole(DeviceId device) {
        return master.equals(node) ? MastershipRole.MASTER : MastershipRole.STANDBY;
      }

      @Override
      public MastershipInfo getMastershipFor(DeviceId device) {
        return new MastershipInfo(mastershipTerm, Optional.of(master), ImmutableMap.of());
      }
    };
  }

  public OpenFlow openFlow(NodeId node) {
    return new OpenFlow() {
      @Override
      public boolean isUsable() {
        return true;
      }

      @Override
      public Optional<Channel> channel(Dpid dpid) {
        return Optional.<Channel>ofNullable(channel).filter(open -> master.equals(node));
      }

      @Override
      public void listen(Listener next) {
        listeners.remove(channelListeners.get(node));
        channelListeners.compute(node, (key, last) -> next);
        Optional.ofNullable(next).ifPresent(listeners::add);
      }
    };
  }

  /** Gives the switch a master that has not yet told it so. */
  public void elect(NodeId node) {
    master = node;
    mastershipTerm++;
  }

  /** The master claims the switch, and the switch describes its ports, as after each election. */
  public void assertRole() {
    listener()
        .sent(Dpid.of(1), OF.buildRoleRequest().setRole(OFControllerRole.ROLE_MASTER).build());
    listener().arrived(Dpid.of(1), OF.buildPortDescStatsReply().build());
  }

  Services services(NodeId node) {
    return Services.builder()
        .app(APP)
        .core(CORE)
        .devices(devices)
        .mastership(mastership(node))
        .links(links)
        .hosts(hosts)
        .withholdsNdp(() -> withholdsNdp)
        .flows(flows())
        .flowStore(onosSwitch.flowStore)
        .unknownFlows(() -> unknownFlows)
        .groups(groups())
        .meters(meters.store)
        .build();
  }

  void setConnected(boolean connected) {
    onosSwitch.hasMaster = connected;
    channel = connected ? new FakeChannel(this) : null;
  }

  /** ONOS polls the groups and the flows, and makes the switch agree with its stores. */
  void poll() {
    channel.send(
        List.of(
            OF.buildGroupStatsRequest().setGroup(OFGroup.ALL).build(),
            OF.buildGroupDescStatsRequest().build(),
            OF.buildFlowStatsRequest().setTableId(TableId.ALL).build()));
  }

  void treatUnknownFlows(UnknownFlows fate) {
    unknownFlows = fate;
    onosSwitch.allowsExtraneous = fate != UnknownFlows.DELETED_BY_ONOS;
  }

  OpenFlow.Listener listener() {
    return channelListeners.get(master);
  }

  private static Device device() {
    return new DefaultDevice(
        ProviderId.NONE, DEVICE, Device.Type.SWITCH, "", "", "", "", new ChassisId(1));
  }
}
