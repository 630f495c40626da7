package org.sidestep.onos.dataplane;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sidestep.onos.dataplane.FakeOnos.DEVICE;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.onlab.packet.IpPrefix;
import org.onlab.packet.MacAddress;
import org.onlab.packet.TpPort;
import org.onosproject.cluster.NodeId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreServiceAdapter;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.flow.FlowRuleListener;
import org.onosproject.net.flow.FlowRuleService;
import org.onosproject.net.flow.FlowRuleServiceAdapter;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.DefaultPacketRequest;
import org.onosproject.net.packet.PacketPriority;
import org.sidestep.engine.apps.AppRule;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.PolicyFlows;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.onos.cluster.Peers;

/** Two nodes, of which the one that is not in charge gets the events of the switch's flows. */
class AppWatcherTest {
  private static final ApplicationId ACL = new DefaultApplicationId(7, "org.onosproject.acl");
  private static final Match IP = Match.of(Field.ETH_TYPE, Protocols.IPV4);
  private static final Match DHCP = IP.and(Field.IP_PROTO, Protocols.UDP).and(Field.L4_DST, 67);

  private final FakeOnos onos = new FakeOnos();
  private final FakeApps apps = new FakeApps();
  private final List<FlowEntry> stored =
      new CopyOnWriteArrayList<>(List.of(new DefaultFlowEntry(flow(FakeOnos.APP, 1, IP))));
  private final Map<NodeId, FlowRuleListener> listeners = new ConcurrentHashMap<>();
  private final AtomicInteger listings = new AtomicInteger();
  private final AppWatcher leader = start(FakeOnos.LOCAL, Optional.empty());
  private final AppWatcher master = start(FakeOnos.OTHER, Optional.of(FakeOnos.LOCAL));

  @AfterEach
  void stop() {
    leader.close();
    master.close();
    assertThat(listeners).isEmpty();
  }

  @Test
  void theLeaderListsFlowsOnlyWhenThoseOfAnotherAppChange() {
    await(() -> leader.current().complete());
    int before = listings.get();
    FlowRule denial = flow(ACL, 29_999, IP);
    tell(FlowRuleEvent.Type.RULE_ADDED, flow(FakeOnos.APP, 2, IP));
    tell(FlowRuleEvent.Type.RULE_UPDATED, denial);
    request(PacketPriority.REACTIVE);
    await(() -> kinds().equals(List.of(AppRule.Kind.TABLE_MISS_REQUEST)));
    assertThat(listings).hasValue(before);

    stored.add(new DefaultFlowEntry(flow(ACL, 30_000, DHCP, Action.outputController())));
    stored.add(new DefaultFlowEntry(denial));
    tell(FlowRuleEvent.Type.RULE_ADD_REQUESTED, denial);

    await(() -> kinds().containsAll(List.of(AppRule.Kind.ALLOW, AppRule.Kind.DENY)));
    assertThat(listings).hasValue(before + 1);
    assertThat(master.current().complete()).isFalse();
  }

  @Test
  void aDenialOutlastsAListingThatIsEmptyForWantOfAMaster() {
    FlowEntry own = stored.get(0);
    FlowRule denial = flow(ACL, 30_000, IP);
    stored.add(new DefaultFlowEntry(denial));
    tell(FlowRuleEvent.Type.RULE_ADDED, denial);
    await(() -> !kinds().isEmpty());

    stored.clear();
    int before = listings.get();
    tell(FlowRuleEvent.Type.RULE_REMOVED, denial);
    await(() -> listings.get() > before + 1);
    assertThat(kinds()).containsExactly(AppRule.Kind.DENY);

    stored.add(own);
    await(() -> kinds().isEmpty());
  }

  @Test
  void theMasterTellsTrappedPacketsFromCopies() {
    request(PacketPriority.CONTROL);
    await(() -> !kinds().isEmpty());
    Flow trap = PolicyFlows.traps(leader.current().wanted(), Dpid.of(1)).get(0);

    assertThat(trap.key().match()).isEqualTo(DHCP);
    await(() -> isTrapped(ToOnos.flow(FakeOnos.APP, DEVICE, trap)));
    assertThat(isTrapped(flow(FakeOnos.APP, 1, IP))).isFalse();
  }

  @Test
  void selectorsAreTranslatedAsFarAsTheyCanBe() {
    Match v6 =
        Match.of(Field.ETH_TYPE, Protocols.IPV6)
            .andBits(Field.IPV6_SRC_HIGH, 0xfdL << 56, -1L << 16)
            .and(Field.IPV6_DST_HIGH, -5)
            .andBits(Field.IPV6_DST_LOW, -256, -256)
            .and(Field.IP_PROTO, Protocols.ICMPV6)
            .and(Field.ICMPV6_TYPE, 134);
    Match v4 =
        DHCP.and(Field.IN_PORT, 3)
            .and(Field.VLAN_VID, 7)
            .and(Field.ETH_SRC, 0x0200_0000_0001L)
            .andBits(Field.ETH_DST, 1L << 40, 1L << 40)
            .and(Field.IP_DSCP, 46)
            .and(Field.IPV4_SRC, 0xc0a8_0001L)
            .andBits(Field.IPV4_DST, 0xe000_0000L, 0xf000_0000L);
    for (Match match : List.of(v4, v6, Match.of(Field.NO_VLAN, 0))) {
      AppRule rule = translate(flow(ACL, 1, match).selector());
      assertThat(rule.match()).isEqualTo(match);
      assertThat(rule.obstacle()).isEmpty();
    }

    assertThat(
            List.of(
                DefaultTrafficSelector.builder().matchArpSha(MacAddress.ZERO),
                DefaultTrafficSelector.builder().matchInPort(PortNumber.LOCAL),
                DefaultTrafficSelector.builder().matchUdpDst(TpPort.tpPort(67)),
                DefaultTrafficSelector.builder().matchIPDst(IpPrefix.valueOf("10.0.0.0/8"))))
        .allMatch(selector -> translate(selector.build()).obstacle().isPresent());
  }

  private static AppRule translate(TrafficSelector selector) {
    return Selectors.rule(selector).kind(AppRule.Kind.FLOW).owner("app").priority(1).build();
  }

  private boolean isTrapped(FlowRule sender) {
    ConnectPoint port = new ConnectPoint(DEVICE, PortNumber.portNumber(1));
    return master.isTrapped(
        new DefaultInboundPacket(
            port, null, ByteBuffer.allocate(0), Optional.of(sender.id().value())));
  }

  private void request(PacketPriority priority) {
    FlowRule punt = flow(FakeOnos.CORE, priority.priorityValue(), DHCP);
    apps.requests.add(
        new DefaultPacketRequest(
            punt.selector(), priority, ACL, FakeOnos.LOCAL, Optional.of(DEVICE)));
    tell(FlowRuleEvent.Type.RULE_ADDED, punt);
  }

  private void tell(FlowRuleEvent.Type type, FlowRule flow) {
    listeners.get(FakeOnos.OTHER).event(new FlowRuleEvent(type, flow));
  }

  private List<AppRule.Kind> kinds() {
    return List.of(
        leader.current().rules().stream().map(AppRule::kind).toArray(AppRule.Kind[]::new));
  }

  private static FlowRule flow(ApplicationId app, int priority, Match match, Action... actions) {
    return ToOnos.flow(app, DEVICE, Flow.of(FlowKey.of(0, priority, match), List.of(actions)));
  }

  private AppWatcher start(NodeId node, Optional<NodeId> otherLeader) {
    CoreServiceAdapter core =
        new CoreServiceAdapter() {
          @Override
          public ApplicationId getAppId(Short id) {
            return id == ACL.id() ? ACL : null;
          }
        };
    Services services = onos.services(node).toBuilder().flows(flows(node)).build();
    AppWatcher watcher = new AppWatcher(services, core, apps.packets, apps.intents);
    watcher.start(
        new Peers(onos.messages.of(node), node, Wire.types()), () -> otherLeader, () -> {});
    return watcher;
  }

  private FlowRuleService flows(NodeId node) {
    return new FlowRuleServiceAdapter() {
      @Override
      public Iterable<FlowEntry> getFlowEntries(DeviceId device) {
        listings.incrementAndGet();
        return List.copyOf(stored);
      }

      @Override
      public void addListener(FlowRuleListener listener) {
        listeners.put(node, listener);
      }

      @Override
      public void removeListener(FlowRuleListener listener) {
        listeners.remove(node);
      }
    };
  }

  private static void await(BooleanSupplier state) {
    for (int polls = 0; !state.getAsBoolean(); polls++) {
      assertThat(polls).as("polls for a state").isLessThan(3000);
      LockSupport.parkNanos(10_000_000);
    }
  }
}
