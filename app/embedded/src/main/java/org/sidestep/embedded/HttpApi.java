package org.sidestep.embedded;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.operator.Api;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the operator API over HTTP, one request to a connection. */
@SuppressWarnings("FutureReturnValueIgnored") // A client that has gone needs no answer.
final class HttpApi implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);
  private static final int WORKERS = 8;
  private static final int MAX_REQUEST_BYTES = 65_536;

  private final Api api;
  private final Server server = new Server("HTTP");

  /** An answer may wait for the switches, or take long to compute. */
  private final ExecutorService workers =
      Executors.newFixedThreadPool(WORKERS, new DefaultThreadFactory("sidestep-api", true));

  HttpApi(Api api) {
    this.api = api;
  }

  /** Returns the bound address. */
  InetSocketAddress listen(InetSocketAddress address) {
    return server.listen(
        address,
        channel ->
            channel
                .pipeline()
                .addLast(
                    new HttpServerCodec(MAX_REQUEST_BYTES, MAX_REQUEST_BYTES, MAX_REQUEST_BYTES),
                    new HttpObjectAggregator(MAX_REQUEST_BYTES),
                    new Handler()));
  }

  @Override
  public void close() {
    server.close();
    workers.shutdownNow();
  }

  private Api.Reply get(String target) {
    String path;
    Map<String, List<String>> parameters;
    try {
      QueryStringDecoder decoder = new QueryStringDecoder(target);
      path = decoder.path();
      parameters = decoder.parameters();
    } catch (IllegalArgumentException e) {
      return Api.Reply.error(400, "the URL has a malformed % escape");
    }
    if (!path.startsWith(Api.ROOT)) {
      return Api.Reply.error(404, "no such path; the API is under " + Api.ROOT);
    }
    try {
      return api.get(path.substring(Api.ROOT.length()), parameters);
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.error("Failed to answer {}", target, e);
      return Api.Reply.error(500, "internal error: " + Failures.describe(e));
    }
  }

  private static void send(Channel channel, Api.Reply reply) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(reply.status()),
            Unpooled.wrappedBuffer((reply.body() + "\n").getBytes(StandardCharsets.UTF_8)));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_JSON)
        .set(HttpHeaderNames.ALLOW, HttpMethod.GET)
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, response.content().readableBytes());
    if (channel.isActive()) {
      channel.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
    }
  }

  private final class Handler extends SimpleChannelInboundHandler<FullHttpRequest> {
    private boolean asked;

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
      if (asked) {
        return;
      }
      asked = true;
      // A client may close its sending side and still wait for the answer.
      context.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
      String target = request.uri();
      if (request.decoderResult().isFailure()) {
        send(context.channel(), Api.Reply.error(400, "this is not a valid HTTP request"));
      } else if (!request.method().equals(HttpMethod.GET)) {
        send(context.channel(), Api.Reply.error(405, "only GET is supported"));
      } else {
        workers.execute(() -> send(context.channel(), get(target)));
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
      LOG.debug("Closing an HTTP connection", failure);
      context.close();
    }
  }
}
