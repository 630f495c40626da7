package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.onos.dataplane.WireForms.OF;

import io.netty.channel.Channel;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.onlab.packet.ChassisId;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.mastership.MastershipService;
import org.onosproject.mastership.MastershipServiceAdapter;
import org.onosproject.net.AnnotationKeys;
import org.onosproject.net.Annotations;
import org.onosproject.net.DefaultAnnotations;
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
import org.onosproject.net.group.GroupService;
import org.onosproject.net.host.HostListener;
import org.onosproject.net.host.HostService;
import org.onosproject.net.host.HostServiceAdapter;
import org.onosproject.net.link.LinkListener;
import org.onosproject.net.link.LinkService;
import org.onosproject.net.link.LinkServiceAdapter;
import org.onosproject.net.provider.ProviderId;
import org.projectfloodlight.openflow.protocol.OFBadRequestCode;
import org.projectfloodlight.openflow.protocol.OFCapabilities;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMeterMod;
import org.projectfloodlight.openflow.protocol.OFMeterStatsRequest;
import org.projectfloodlight.openflow.protocol.OFPacketInReason;
import org.projectfloodlight.openflow.protocol.OFPacketOut;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFPortStatsRequest;
import org.projectfloodlight.openflow.protocol.OFQueueStatsEntry;
import org.projectfloodlight.openflow.protocol.OFQueueStatsRequest;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.DatapathId;
import org.projectfloodlight.openflow.types.OFAuxId;
import org.projectfloodlight.openflow.types.OFErrorCauseData;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.model.Dpid;

/** An ONOS with one switch, of:0000000000000001, which has the ports 1 to 3. */
public final class FakeOnos implements OpenFlow {
  public static final ApplicationId APP = new DefaultApplicationId(200, "org.sidestep");
  public static final ApplicationId CORE = new DefaultApplicationId(1, "org.onosproject.core");
  public static final NodeId LOCAL = new NodeId("local");
  static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");

  public final FakeSwitch onosSwitch = new FakeSwitch();
  public final FakeMeters meters = new FakeMeters();

  /** Every listener that is registered with any of the services. */
  public final List<Object> listeners = new CopyOnWriteArrayList<>();

  final List<Link> linkList = new CopyOnWriteArrayList<>();
  final List<Host> hostList = new CopyOnWriteArrayList<>();
  final Set<Integer> downPorts = ConcurrentHashMap.newKeySet();
  volatile String version = "OF_13";
  volatile NodeId master = LOCAL;
  volatile boolean refusesQueues;
  final AtomicInteger queueRequests = new AtomicInteger();

  private volatile Channel channel = new FakeChannel();
  private volatile Listener listener;

  public final DeviceService devices =
      new DeviceServiceAdapter() {
        @Override
        public Iterable<Device> getDevices() {
          return List.of(device());
        }

        @Override
        public Iterable<Device> getAvailableDevices() {
          return channel == null ? List.of() : getDevices();
        }

        @Override
        public boolean isAvailable(DeviceId device) {
          return channel != null && device.equals(DEVICE);
        }

        @Override
        public List<Port> getPorts(DeviceId device) {
          return List.of(
              port(1), port(2), port(3), new DefaultPort(device(), PortNumber.LOCAL, false));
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

  public final MastershipService mastership =
      new MastershipServiceAdapter() {
        @Override
        public NodeId getMasterFor(DeviceId device) {
          return channel == null ? null : master;
        }

        @Override
        public MastershipRole getLocalRole(DeviceId device) {
          return master.equals(LOCAL) ? MastershipRole.MASTER : MastershipRole.STANDBY;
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

  public GroupService groups() {
    return onosSwitch.groups;
  }

  Services services() {
    return Services.of(
        APP, CORE, devices, mastership, links, hosts, flows(), groups(), meters.store);
  }

  void setConnected(boolean connected) {
    onosSwitch.hasMaster = connected;
    channel = connected ? new FakeChannel() : null;
  }

  @Override
  public boolean isUsable() {
    return true;
  }

  @Override
  public Optional<Channel> channel(Dpid dpid) {
    return Optional.ofNullable(channel).filter(open -> master.equals(LOCAL));
  }

  @Override
  public void listen(Listener next) {
    listeners.remove(listener);
    listener = next;
    Optional.ofNullable(next).ifPresent(listeners::add);
  }

  private Device device() {
    Annotations protocol =
        DefaultAnnotations.builder().set(AnnotationKeys.PROTOCOL, version).build();
    return new DefaultDevice(
        ProviderId.NONE, DEVICE, Device.Type.SWITCH, "", "", "", "", new ChassisId(1), protocol);
  }

  private Port port(int number) {
    Annotations mac =
        DefaultAnnotations.builder()
            .set(AnnotationKeys.PORT_MAC, "0a:00:00:00:00:0" + number)
            .build();
    return new DefaultPort(
        device(),
        PortNumber.portNumber(number),
        !downPorts.contains(number),
        Port.Type.COPPER,
        number == 1 ? 0 : 10_000,
        mac);
  }

  /** Answers before {@code send} returns. */
  private final class FakeChannel implements Channel {
    private final Dpid dpid = Dpid.of(1);

    @Override
    public OFFeaturesReply features() {
      return OF.buildFeaturesReply()
          .setDatapathId(DatapathId.of(1))
          .setAuxiliaryId(OFAuxId.MAIN)
          .setCapabilities(Set.of(OFCapabilities.GROUP_STATS, OFCapabilities.QUEUE_STATS))
          .build();
    }

    @Override
    public void send(OFMessage request) {
      listener.sent(dpid, request);
      long xid = request.getXid();
      if (request instanceof OFFlowStatsRequest) {
        assertThat(((OFFlowStatsRequest) request).getTableId())
            .as("ONOS re-sends what a reply omits")
            .isEqualTo(TableId.ALL);
        List<OFFlowStatsEntry> entries =
            onosSwitch.heldFlows.values().stream().map(WireForms::flow).collect(toImmutableList());
        onosSwitch.reconcileFlows();
        reply(OF.buildFlowStatsReply().setEntries(entries).setXid(xid).build());
      } else if (request instanceof OFGroupStatsRequest) {
        reply(OF.buildGroupStatsReply().setXid(xid).build());
      } else if (request instanceof OFGroupDescStatsRequest) {
        List<OFGroupDescStatsEntry> entries =
            onosSwitch.heldGroups.values().stream()
                .map(WireForms::group)
                .collect(toImmutableList());
        onosSwitch.reconcileGroups();
        reply(OF.buildGroupDescStatsReply().setEntries(entries).setXid(xid).build());
      } else if (request instanceof OFPortStatsRequest) {
        reply(
            OF.buildPortStatsReply()
                .setEntries(List.of(counters(1), counters(2)))
                .setFlags(Set.of(OFStatsReplyFlags.REPLY_MORE))
                .setXid(xid)
                .build());
        reply(
            OF.buildPortStatsReply()
                .setEntries(List.of(counters(3), counters(0xfffffffe)))
                .setXid(xid)
                .build());
      } else if (request instanceof OFQueueStatsRequest) {
        queueRequests.incrementAndGet();
        reply(
            refusesQueues
                ? OF.errorMsgs()
                    .buildBadRequestErrorMsg()
                    .setCode(OFBadRequestCode.BAD_STAT)
                    .setData(OFErrorCauseData.NONE)
                    .setXid(xid)
                    .build()
                : queues(xid));
      } else {
        sendOther(request, xid);
      }
    }

    private void sendOther(OFMessage request, long xid) {
      if (request instanceof OFMeterMod) {
        meters.modify((OFMeterMod) request);
      } else if (request instanceof OFMeterStatsRequest) {
        reply(meters.statistics(xid));
      } else if (request instanceof OFMeterConfigStatsRequest) {
        listener.arrived(dpid, meters.configuration(xid));
      } else if (!(request instanceof OFPacketOut)) {
        throw new AssertionError("ONOS warns of the reply to " + request);
      } else if (((OFPacketOut) request).getData().length <= 1514) {
        listener.arrived(
            dpid,
            OF.buildPacketIn()
                .setReason(OFPacketInReason.ACTION)
                .setMatch(OF.buildMatch().setExact(MatchField.IN_PORT, OFPort.of(3)).build())
                .setData(((OFPacketOut) request).getData())
                .build());
      }
    }

    private OFPortStatsEntry counters(int port) {
      return OF.buildPortStatsEntry()
          .setPortNo(OFPort.of(port))
          .setRxBytes(U64.of(100))
          .setTxBytes(U64.of(200))
          .setTxPackets(U64.of(2))
          .setTxDropped(U64.NO_MASK)
          .build();
    }

    private OFMessage queues(long xid) {
      OFQueueStatsEntry queue =
          OF.buildQueueStatsEntry()
              .setPortNo(OFPort.of(2))
              .setQueueId(1)
              .setTxBytes(U64.of(50))
              .setTxPackets(U64.of(1))
              .setTxErrors(U64.of(7))
              .build();
      return OF.buildQueueStatsReply().setEntries(List.of(queue)).setXid(xid).build();
    }

    private void reply(OFMessage message) {
      listener.arrived(dpid, message);
      listener.handled(dpid, message);
    }
  }
}
