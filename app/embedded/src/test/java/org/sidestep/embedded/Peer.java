package org.sidestep.embedded;

import static org.sidestep.embedded.Frame.OF13;

import io.netty.buffer.ByteBufUtil;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.projectfloodlight.openflow.protocol.OFBadRequestCode;
import org.projectfloodlight.openflow.protocol.OFEchoReply;
import org.projectfloodlight.openflow.protocol.OFFeaturesRequest;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketInReason;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortDescStatsRequest;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFRoleRequest;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.DatapathId;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFBufferId;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;

/** The switch's end of an OpenFlow connection, driven message by message. */
final class Peer implements AutoCloseable {
  private final Socket socket;
  private final DataInputStream in;

  Peer(InetSocketAddress controller) throws IOException {
    socket = new Socket(controller.getAddress(), controller.getPort());
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(Waiting.LIMIT_SECONDS * 1000);
    in = new DataInputStream(socket.getInputStream());
  }

  static byte[] bytes(OFMessage message) {
    return ByteBufUtil.getBytes(Frame.of(message).buffer());
  }

  static OFPortDesc port(int number, boolean up) {
    return OF13.buildPortDesc()
        .setPortNo(OFPort.of(number))
        .setName("port")
        .setHwAddr(MacAddress.of(0x0a00_0000_0000L + (number & 0xff)))
        .setState(up ? Set.of() : Set.of(OFPortState.LINK_DOWN))
        .setCurrSpeed(10_000)
        .build();
  }

  static OFMessage portStatus(OFPortReason reason, OFPortDesc port) {
    return OF13.buildPortStatus().setReason(reason).setDesc(port).build();
  }

  static OFMessage packetIn(int table, int port, byte[] packet) {
    return OF13.buildPacketIn()
        .setBufferId(OFBufferId.NO_BUFFER)
        .setReason(OFPacketInReason.ACTION)
        .setTableId(TableId.of(table))
        .setMatch(OF13.buildMatch().setExact(MatchField.IN_PORT, OFPort.of(port)).build())
        .setData(packet)
        .build();
  }

  static OFMessage features(long dpid) {
    return OF13.buildFeaturesReply().setDatapathId(DatapathId.of(dpid)).build();
  }

  /** Goes through the handshake up to the request for ports, and returns that request's xid. */
  int greet(long dpid) throws IOException {
    send(OF13.buildHello().build());
    expect(OFFeaturesRequest.class);
    send(features(dpid));
    return (int) expect(OFPortDescStatsRequest.class).getXid();
  }

  /** Presents a switch with ports 1 to 3 and a local port, described in two parts. */
  Peer describe(long dpid) throws IOException {
    int xid = greet(dpid);
    send(
        OF13.buildPortDescStatsReply()
            .setXid(xid)
            .setFlags(Set.of(OFStatsReplyFlags.REPLY_MORE))
            .setEntries(List.of(port(1, true), port(OFPort.LOCAL.getPortNumber(), true)))
            .build());
    send(
        OF13.buildPortDescStatsReply()
            .setXid(xid)
            .setEntries(List.of(port(2, true), port(3, true)))
            .build());
    return this;
  }

  /** The same, for a switch that knows no roles and is therefore served at once. */
  Peer handshake(long dpid) throws IOException {
    return describe(dpid).refuseRole();
  }

  Peer refuseRole() throws IOException {
    send(
        OF13.errorMsgs()
            .buildBadRequestErrorMsg()
            .setXid(expect(OFRoleRequest.class).getXid())
            .setCode(OFBadRequestCode.BAD_TYPE)
            .build());
    return this;
  }

  void send(OFMessage message) throws IOException {
    send(bytes(message));
  }

  synchronized void send(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  Frame read() throws IOException {
    int start = in.readInt();
    byte[] bytes = ByteBuffer.allocate(start & 0xffff).putInt(start).array();
    in.readFully(bytes, 4, bytes.length - 4);
    return new Frame(bytes);
  }

  /** Skips to the next message of a kind. */
  <T extends OFMessage> T expect(Class<T> kind) throws IOException {
    while (true) {
      Optional<T> message = read().tryParse(kind);
      if (message.isPresent()) {
        return message.get();
      }
    }
  }

  /** Returns once the controller has dealt with all sent so far, with what it sent meanwhile. */
  List<OFMessage> sync() throws IOException {
    send(OF13.buildEchoRequest().build());
    List<OFMessage> messages = new ArrayList<>();
    while (true) {
      OFMessage message = read().parse(OFMessage.class);
      if (message instanceof OFEchoReply) {
        return messages;
      }
      messages.add(message);
    }
  }

  void finishSending() throws IOException {
    socket.shutdownOutput();
  }

  /** Fails with a time-out unless the controller closes the connection. */
  void expectClose() throws IOException {
    try {
      in.readAllBytes();
    } catch (SocketException e) {
      // A close with input still unread arrives as a reset.
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
