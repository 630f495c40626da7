package org.sidestep.embedded;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;

/** A listening TCP socket, with one thread for all its connections. */
final class Server implements AutoCloseable {
  static {
    // Netty names channels after a network interface, and warns where there is only loopback.
    System.getProperties().putIfAbsent("io.netty.machineId", "02:00:00:00:00:00");
  }

  private final String purpose;
  private final EventLoopGroup loop;

  Server(String purpose) {
    this.purpose = purpose;
    String thread = "sidestep-" + purpose.toLowerCase(Locale.ROOT);
    loop = new NioEventLoopGroup(1, new DefaultThreadFactory(thread, true));
  }

  /** Whether other machines may be able to reach an address. */
  static boolean isExposed(InetSocketAddress address) {
    return !address.isUnresolved() && !address.getAddress().isLoopbackAddress();
  }

  EventLoopGroup loop() {
    return loop;
  }

  /** Returns the bound address. Throws {@link InvalidInputException} if it cannot be bound. */
  InetSocketAddress listen(InetSocketAddress address, Consumer<Channel> onAccept) {
    String failed =
        "cannot listen for " + purpose + " on " + NetUtil.toSocketAddressString(address) + ": ";
    if (address.isUnresolved()) {
      throw new InvalidInputException(failed + "unknown host");
    }
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    onAccept.accept(channel);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw new InvalidInputException(failed + Failures.describe(bound.cause()), bound.cause());
    }
    int port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    return new InetSocketAddress(address.getAddress(), port);
  }

  @Override
  public void close() {
    loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
