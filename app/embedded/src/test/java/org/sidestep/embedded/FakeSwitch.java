package org.sidestep.embedded;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.sidestep.embedded.Frame.OF13;

import com.google.common.primitives.Bytes;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.projectfloodlight.openflow.protocol.OFBadActionCode;
import org.projectfloodlight.openflow.protocol.OFBadRequestCode;
import org.projectfloodlight.openflow.protocol.OFBarrierRequest;
import org.projectfloodlight.openflow.protocol.OFEchoRequest;
import org.projectfloodlight.openflow.protocol.OFFlowAdd;
import org.projectfloodlight.openflow.protocol.OFFlowModFailedCode;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupDelete;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupMod;
import org.projectfloodlight.openflow.protocol.OFGroupModFailedCode;
import org.projectfloodlight.openflow.protocol.OFGroupModify;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterConfig;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMeterMod;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.protocol.OFPacketOut;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFPortStatsRequest;
import org.projectfloodlight.openflow.protocol.OFQueueStatsEntry;
import org.projectfloodlight.openflow.protocol.OFQueueStatsRequest;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.protocol.action.OFActionGroup;
import org.projectfloodlight.openflow.protocol.action.OFActionOutput;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionApplyActions;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;

/**
 * A switch that keeps rules as the bytes it was given, and dumps them one to a part. It forwards
 * nothing but packet-outs.
 */
final class FakeSwitch implements AutoCloseable {
  private static final int FLOW_MOD = 14;
  private static final int METER_MOD = 29;
  private static final int MATCH = 48;

  private final long dpid;
  private final Map<String, Frame> flows = new LinkedHashMap<>();
  private final Map<OFGroup, OFGroupMod> groups = new LinkedHashMap<>();
  private final Map<Integer, Consumer<byte[]>> wires = new ConcurrentHashMap<>();
  private final Map<Long, OFMeterMod> meters = new LinkedHashMap<>();
  private volatile Peer peer;
  private volatile boolean hasMeters = true;
  private volatile boolean full;
  private volatile boolean hasQueue;
  private int changes;

  FakeSwitch(long dpid) {
    this.dpid = dpid;
  }

  void connect(InetSocketAddress controller) throws IOException {
    Peer connected = new Peer(controller).handshake(dpid);
    peer = connected;
    Thread thread = new Thread(() -> serve(connected));
    thread.setDaemon(true);
    thread.start();
  }

  void cable(int port, FakeSwitch far, int farPort) {
    wires.put(port, frame -> far.send(Peer.packetIn(0, farPort, frame)));
    far.wires.put(farPort, frame -> send(Peer.packetIn(0, port, frame)));
  }

  void send(OFMessage message) {
    try {
      if (peer != null) {
        peer.send(message);
      }
    } catch (IOException e) {
      // A switch without a connection tells nobody.
    }
  }

  void rejectFlows() {
    full = true;
  }

  void lackMeters() {
    hasMeters = false;
  }

  /** Until then it refuses requests for queue statistics. */
  void addQueue() {
    hasQueue = true;
  }

  synchronized void wipeFlows() {
    flows.clear();
  }

  synchronized List<Frame> flows() {
    return List.copyOf(flows.values());
  }

  /** How many flow and group modifications it has been given. */
  synchronized int changes() {
    return changes;
  }

  /** Takes a modification, from the controller or from behind its back. */
  synchronized void modify(Frame frame) {
    changes++;
    if (frame.type() == METER_MOD) {
      modifyMeter(frame.parse(OFMeterMod.class));
      return;
    } else if (frame.type() != FLOW_MOD) {
      modifyGroup(frame.parse(OFGroupMod.class));
      return;
    }
    byte[] match = frame.slice(MATCH, MATCH + frame.u16(MATCH + 2));
    String key = frame.u8(24) + " " + frame.u16(30) + " " + Arrays.toString(match);
    if (frame.u8(25) != 0) {
      flows.remove(key);
    } else if (full) {
      send(
          OF13.errorMsgs()
              .buildFlowModFailedErrorMsg()
              .setXid(frame.xid())
              .setCode(OFFlowModFailedCode.TABLE_FULL)
              .build());
    } else if (!groups.keySet().containsAll(groupsOf(frame))) {
      send(
          OF13.errorMsgs()
              .buildBadActionErrorMsg()
              .setXid(frame.xid())
              .setCode(OFBadActionCode.BAD_OUT_GROUP)
              .build());
    } else {
      flows.put(key, frame);
    }
  }

  @Override
  public void close() throws IOException {
    peer.close();
  }

  private void modifyMeter(OFMeterMod change) {
    boolean modifies = change.getCommand() == OFMeterModCommand.MODIFY;
    if (change.getCommand() == OFMeterModCommand.DELETE) {
      meters.remove(change.getMeterId());
    } else if (hasMeters && meters.containsKey(change.getMeterId()) == modifies) {
      meters.put(change.getMeterId(), change);
    } else {
      refuse(change.getXid());
    }
  }

  private void refuse(long xid) {
    send(
        OF13.errorMsgs()
            .buildBadRequestErrorMsg()
            .setXid(xid)
            .setCode(OFBadRequestCode.BAD_TYPE)
            .build());
  }

  private synchronized void dumpMeters(int xid) {
    List<OFMeterConfig> entries =
        meters.values().stream()
            .map(
                meter ->
                    OF13.buildMeterConfig()
                        .setMeterId(meter.getMeterId())
                        .setFlags(meter.getFlags())
                        .setEntries(meter.getMeters())
                        .build())
            .collect(toImmutableList());
    if (hasMeters) {
      send(OF13.buildMeterConfigStatsReply().setXid(xid).setEntries(entries).build());
    } else {
      refuse(xid);
    }
  }

  private void modifyGroup(OFGroupMod change) {
    if (change instanceof OFGroupDelete) {
      groups.remove(change.getGroup());
      flows.values().removeIf(flow -> groupsOf(flow).contains(change.getGroup()));
    } else if (groups.containsKey(change.getGroup()) == (change instanceof OFGroupModify)) {
      groups.put(change.getGroup(), change);
    } else {
      send(
          OF13.errorMsgs()
              .buildGroupModFailedErrorMsg()
              .setXid(change.getXid())
              .setCode(OFGroupModFailedCode.INVALID_GROUP)
              .build());
    }
  }

  private static List<OFGroup> groupsOf(Frame flow) {
    return flow.tryParse(OFFlowAdd.class).stream()
        .flatMap(add -> add.getInstructions().stream())
        .filter(OFInstructionApplyActions.class::isInstance)
        .flatMap(apply -> ((OFInstructionApplyActions) apply).getActions().stream())
        .filter(OFActionGroup.class::isInstance)
        .map(action -> ((OFActionGroup) action).getGroup())
        .collect(toImmutableList());
  }

  private void serve(Peer connection) {
    try {
      while (true) {
        Frame frame = connection.read();
        OFMessage message = frame.type() == FLOW_MOD ? null : frame.parse(OFMessage.class);
        if (message == null || message instanceof OFGroupMod || message instanceof OFMeterMod) {
          modify(frame);
        } else if (message instanceof OFBarrierRequest) {
          send(OF13.buildBarrierReply().setXid(frame.xid()).build());
        } else if (message instanceof OFEchoRequest) {
          send(OF13.buildEchoReply().setXid(frame.xid()).build());
        } else if (message instanceof OFFlowStatsRequest) {
          dumpFlows(connection, frame.xid(), ((OFFlowStatsRequest) message).getTableId());
        } else if (message instanceof OFPortStatsRequest) {
          countPorts(frame.xid());
        } else if (message instanceof OFQueueStatsRequest) {
          countQueues(frame.xid());
        } else if (message instanceof OFGroupDescStatsRequest) {
          dumpGroups(frame.xid());
        } else if (message instanceof OFMeterConfigStatsRequest) {
          dumpMeters(frame.xid());
        } else if (message instanceof OFPacketOut) {
          OFPacketOut out = (OFPacketOut) message;
          int port = ((OFActionOutput) out.getActions().get(0)).getPort().getPortNumber();
          if (out.getData().length <= 1514) {
            wires.getOrDefault(port, lost -> {}).accept(out.getData());
          }
        }
      }
    } catch (IOException e) {
      // The connection has ended.
    }
  }

  private void countPorts(int xid) {
    List<OFPortStatsEntry> entries =
        Stream.of(OFPort.of(1), OFPort.of(2), OFPort.of(3), OFPort.LOCAL)
            .map(
                port ->
                    OF13.buildPortStatsEntry()
                        .setPortNo(port)
                        .setRxBytes(U64.of(1000))
                        .setTxBytes(U64.of(2000))
                        .setTxPackets(U64.of(20))
                        .setTxDropped(U64.NO_MASK)
                        .build())
            .collect(toImmutableList());
    send(OF13.buildPortStatsReply().setXid(xid).setEntries(entries).build());
  }

  private void countQueues(int xid) {
    OFQueueStatsEntry queue =
        OF13.buildQueueStatsEntry()
            .setPortNo(OFPort.of(2))
            .setQueueId(1)
            .setTxBytes(U64.of(500))
            .setTxPackets(U64.of(5))
            .setTxErrors(U64.of(3))
            .build();
    send(
        hasQueue
            ? OF13.buildQueueStatsReply().setXid(xid).setEntries(List.of(queue)).build()
            : OF13.errorMsgs()
                .buildBadRequestErrorMsg()
                .setXid(xid)
                .setCode(OFBadRequestCode.BAD_STAT)
                .build());
  }

  private void dumpFlows(Peer connection, int xid, TableId table) throws IOException {
    OFFlowStatsReply.Builder reply = OF13.buildFlowStatsReply().setXid(xid);
    byte[] last = Peer.bytes(reply.build());
    byte[] more = Peer.bytes(reply.setFlags(Set.of(OFStatsReplyFlags.REPLY_MORE)).build());
    for (Frame flow : flows()) {
      if (!table.equals(TableId.ALL) && table.getValue() != flow.u8(24)) {
        continue;
      }
      ByteBuffer entry = ByteBuffer.allocate(flow.length());
      entry.putShort((short) flow.length()).put((byte) flow.u8(24));
      entry.position(12).put(flow.slice(30, 32)).put(flow.slice(26, 30));
      entry.position(24).put(flow.slice(8, 16));
      entry.position(MATCH).put(flow.slice(MATCH, flow.length()));
      connection.send(ByteBufUtil.getBytes(new Frame(Bytes.concat(more, entry.array())).buffer()));
    }
    connection.send(last);
  }

  private synchronized void dumpGroups(int xid) {
    for (OFGroupMod group : groups.values()) {
      OFGroupDescStatsEntry entry =
          OF13.buildGroupDescStatsEntry()
              .setGroup(group.getGroup())
              .setGroupType(group.getGroupType())
              .setBuckets(group.getBuckets())
              .build();
      send(
          OF13.buildGroupDescStatsReply()
              .setXid(xid)
              .setFlags(Set.of(OFStatsReplyFlags.REPLY_MORE))
              .setEntries(List.of(entry))
              .build());
    }
    send(OF13.buildGroupDescStatsReply().setXid(xid).build());
  }
}
