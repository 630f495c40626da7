package org.sidestep.embedded;

import static org.sidestep.embedded.Frame.OF13;

import com.google.common.base.Throwables;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.projectfloodlight.openflow.protocol.OFControllerRole;
import org.projectfloodlight.openflow.protocol.OFEchoRequest;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPortDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFPortStatsReply;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.OFQueueStatsReply;
import org.projectfloodlight.openflow.protocol.OFRoleReply;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.U64;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Printable;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.openflow.Counters;
import org.sidestep.openflow.InBandCheck;
import org.sidestep.openflow.Lldp;
import org.sidestep.openflow.SwitchException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One switch's OpenFlow session, from hello to close. It belongs to the event loop. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close ends in channelInactive.
final class SwitchSession extends SimpleChannelInboundHandler<Frame> {
  static final int HANDSHAKE_TICKS = 100;
  static final int ECHO_TICKS = 20;
  static final int DEAD_TICKS = 100;
  static final int MAX_UNSENT_BYTES = 64 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(SwitchSession.class);

  /** Hears of a connection from the end of its handshake on. */
  interface Listener {
    void ready(SwitchSession connection);

    void portsChanged(SwitchSession connection);

    void packetIn(SwitchSession connection, int table, int port, byte[] packet);

    void closed(SwitchSession connection);
  }

  private enum State {
    HELLO,
    FEATURES,
    PORTS,
    READY,
    CLOSED
  }

  private final Channel channel;
  private final long number;
  private final Listener listener;
  private final Requests requests = new Requests(this::write);
  private final PortList ports = new PortList();
  private final Counters counters = new Counters();
  private final InBandCheck inBand = new InBandCheck(OF13, this::send);
  private final Set<String> warned = new HashSet<>();
  private State state = State.HELLO;
  private Dpid dpid = Dpid.of(0);
  private String name;
  private int handshakeTicks;
  private int silentTicks;

  SwitchSession(Channel channel, long number, Listener listener) {
    this.channel = channel;
    this.number = number;
    this.listener = listener;
    name = NetUtil.toSocketAddressString((InetSocketAddress) channel.remoteAddress());
  }

  boolean isReady() {
    return state == State.READY;
  }

  Dpid dpid() {
    return dpid;
  }

  CompletableFuture<PortCounters> portCounters() {
    return ask(Counters.portRequest(OF13))
        .thenCombine(
            askIfSupported(Counters.queueRequest(OF13)),
            (ofPorts, ofQueues) ->
                counters.ports(
                    Frame.entries(ofPorts, OFPortStatsReply.class, OFPortStatsReply::getEntries),
                    Frame.entries(
                        ofQueues, OFQueueStatsReply.class, OFQueueStatsReply::getEntries)));
  }

  ObservedSwitch observed() {
    return ObservedSwitch.of(dpid, number, ports.all());
  }

  CompletableFuture<Void> confirm(List<Command> commands) {
    return flushed(requests.confirm(commands));
  }

  CompletableFuture<List<Frame>> ask(OFMessage question) {
    return flushed(requests.ask(question));
  }

  CompletableFuture<List<Frame>> askIfSupported(OFMessage question) {
    return flushed(requests.askIfSupported(question, Frame.MULTIPART_REPLY));
  }

  /** The reply is empty if the switch refuses, for want of roles or for a stale generation id. */
  CompletableFuture<Optional<OFRoleReply>> requestRole(OFControllerRole role, long generation) {
    OFMessage request =
        OF13.buildRoleRequest().setRole(role).setGenerationId(U64.of(generation)).build();
    return flushed(requests.askIfSupported(request, Frame.ROLE_REPLY))
        .thenApply(parts -> parts.stream().findFirst().map(part -> part.parse(OFRoleReply.class)));
  }

  /** Lets time pass for the check of in-band control, and returns what that has found. */
  Optional<String> checkInBand(Duration elapsed) {
    if (channel.isWritable()) {
      inBand.tick(elapsed, ports::local);
    }
    return inBand.problem(dpid);
  }

  /** Sends a packet by a port, unless the switch is behind with its reading. */
  void emit(int port, byte[] packet) {
    if (channel.isWritable()) {
      send(Lldp.packetOut(OF13, port, packet));
    }
  }

  void tick() {
    if (state != State.READY && ++handshakeTicks >= HANDSHAKE_TICKS) {
      drop("it did not finish the OpenFlow handshake");
    } else if (++silentTicks >= DEAD_TICKS) {
      drop("it does not answer echo requests");
    } else if (channel.bytesBeforeWritable() > MAX_UNSENT_BYTES) {
      drop("it does not read what it is sent");
    } else {
      requests.tick();
      if (state == State.READY && silentTicks % ECHO_TICKS == 0) {
        send(OF13.buildEchoRequest().setXid(0).build());
      }
    }
  }

  /** Ends the connection for a fault of the peer. */
  void drop(String why) {
    if (state != State.CLOSED) {
      LOG.warn("Closing the connection of {}: {}", name, why);
      end(why);
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    write(Hello.ours());
    channel.flush();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    end("the switch disconnected");
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
    Throwable cause = Throwables.getRootCause(failure);
    Optional<String> insecure = Tls.explain(failure);
    if (insecure.isPresent()) {
      drop(Printable.of(insecure.get()));
    } else if (cause instanceof IOException) {
      end("the switch disconnected");
    } else {
      if (!(cause instanceof SwitchException)) {
        LOG.error("Failed on a message from {}", name, failure);
      }
      drop(Failures.describe(cause));
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, Frame frame) {
    silentTicks = 0;
    if (state == State.HELLO) {
      greet(frame);
    } else if (frame.version() != Frame.VERSION) {
      drop("it sent a message of wire version " + frame.version() + " after agreeing on 1.3");
    } else if (state != State.CLOSED) {
      dispatch(frame);
    }
  }

  private void greet(Frame hello) {
    if (hello.type() != Frame.HELLO) {
      drop("it did not start with an OpenFlow hello");
    } else if (Hello.offers13(hello)) {
      state = State.FEATURES;
      send(OF13.buildFeaturesRequest().setXid(0).build());
    } else {
      channel.writeAndFlush(Hello.refusal(hello).buffer());
      drop("it does not offer OpenFlow 1.3. " + Hello.REMEDY);
    }
  }

  private void dispatch(Frame frame) {
    switch (frame.type()) {
      case Frame.ECHO_REQUEST:
        byte[] data = frame.parse(OFEchoRequest.class).getData();
        write(Frame.of(OF13.echoReply(data)).withXid(frame.xid()));
        channel.flush();
        break;
      case Frame.FEATURES_REPLY:
        if (state == State.FEATURES) {
          identify(frame.parse(OFFeaturesReply.class));
        }
        break;
      case Frame.PORT_STATUS:
        ports.update(frame.parse(OFPortStatus.class));
        if (state == State.READY) {
          listener.portsChanged(this);
        }
        break;
      case Frame.PACKET_IN:
        if (state == State.READY) {
          packetIn(frame);
        }
        break;
      case Frame.ERROR:
        if (!requests.accept(frame)) {
          warnOnce("reports an error", frame.describeError());
        }
        break;
      case Frame.MULTIPART_REPLY:
      case Frame.BARRIER_REPLY:
      case Frame.ROLE_REPLY:
        requests.accept(frame);
        break;
      default:
        // An echo reply or any other message shows that the peer is alive, and no more.
        break;
    }
  }

  private void identify(OFFeaturesReply features) {
    if (features.getAuxiliaryId().getValue() != 0) {
      drop("auxiliary connections are not supported");
      return;
    }
    dpid = Dpid.of(features.getDatapathId().getLong());
    name = dpid.uri() + " (" + name + ")";
    state = State.PORTS;
    ask(OF13.buildPortDescStatsRequest().build())
        .thenAccept(this::describe)
        .exceptionally(
            failure -> {
              drop("cannot read its ports: " + Failures.describe(failure));
              return null;
            });
  }

  private void describe(List<Frame> parts) {
    ports.describe(
        Frame.entries(parts, OFPortDescStatsReply.class, OFPortDescStatsReply::getEntries));
    state = State.READY;
    LOG.debug("Switch {} connected", name);
    listener.ready(this);
  }

  private void packetIn(Frame frame) {
    Optional<OFPacketIn> packet =
        frame
            .tryParse(OFPacketIn.class)
            .or(() -> frame.withoutUnknownFields().tryParse(OFPacketIn.class));
    Optional<OFPort> port = packet.map(in -> in.getMatch().get(MatchField.IN_PORT));
    if (packet.isEmpty() || port.isEmpty()) {
      warnOnce("sent a packet-in that cannot be read", "ignoring it");
    } else if (SwitchPort.isUsable(port.get().getPortNumber())) {
      int table = packet.get().getTableId().getValue();
      listener.packetIn(this, table, port.get().getPortNumber(), packet.get().getData());
    } else {
      inBand.receive(packet.get().getData());
    }
  }

  private void warnOnce(String kind, String detail) {
    if (warned.add(kind)) {
      LOG.warn("Switch {} {}: {}", name, kind, detail);
    }
  }

  private void end(String why) {
    boolean wasReady = state == State.READY;
    state = State.CLOSED;
    channel.close();
    if (wasReady) {
      LOG.debug("Switch {} disconnected", name);
      listener.closed(this);
    }
    requests.failAll(why);
  }

  private <T> T flushed(T result) {
    channel.flush();
    return result;
  }

  private void send(OFMessage message) {
    write(Frame.of(message));
    channel.flush();
  }

  private void write(Frame frame) {
    channel.write(frame.buffer());
  }
}
