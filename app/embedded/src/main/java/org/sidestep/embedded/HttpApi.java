package org.sidestep.embedded;

import com.google.common.net.InetAddresses;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.operator.Api;
import org.sidestep.engine.operator.HttpGuard;
import org.sidestep.engine.web.Document;
import org.sidestep.engine.web.Site;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the operator API, the page and the metrics over HTTP, one request to a connection. */
@SuppressWarnings("FutureReturnValueIgnored") // A client that has gone needs no answer.
final class HttpApi implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);
  private static final int WORKERS = 8;
  private static final int MAX_HEAD_BYTES = 65_536;

  /** How long the rest of a refused request is read, so that its sender gets to see the refusal. */
  private static final int LINGER_SECONDS = 5;

  private final Api api;
  private final Site site;
  private final Server server = new Server("HTTP");

  /** An answer may wait for the switches, or take long to compute. */
  private final ExecutorService workers =
      Executors.newFixedThreadPool(WORKERS, new DefaultThreadFactory("sidestep-api", true));

  HttpApi(Controller controller) {
    api = new Api(controller);
    site = new Site(route -> api.get(route, Map.of()), () -> controller);
  }

  /** Returns the bound address. */
  InetSocketAddress listen(InetSocketAddress address) {
    return server.listen(
        address,
        channel ->
            channel
                .pipeline()
                .addLast(
                    new HttpServerCodec(MAX_HEAD_BYTES, MAX_HEAD_BYTES, MAX_HEAD_BYTES),
                    new Handler(address)));
  }

  @Override
  public void close() {
    server.close();
    workers.shutdownNow();
  }

  private Document answer(String method, String target, byte[] body) {
    String path;
    Map<String, List<String>> parameters;
    try {
      QueryStringDecoder decoder = new QueryStringDecoder(target);
      path = decoder.path();
      parameters = decoder.parameters();
    } catch (IllegalArgumentException e) {
      return Document.of(Api.Reply.error(400, "the URL has a malformed % escape"));
    }
    if (Api.ROOT.equals(path + "/")) {
      path = Api.ROOT;
    } else if (!path.startsWith(Api.ROOT)) {
      return Document.of(Api.Reply.error(404, "no such path; the API is under " + Api.ROOT));
    }
    try {
      String route = path.substring(Api.ROOT.length());
      return site.answer(method, route, parameters)
          .orElseGet(
              () ->
                  Document.of(
                      HttpGuard.withText(
                          body, text -> api.handle(method, route, parameters, text))));
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.error("Failed to answer {}", target, e);
      return Document.of(Api.Reply.error(500, "internal error: " + Failures.describe(e)));
    }
  }

  /**
   * Another site can point its own name at this machine, and its pages then count as this server's.
   * On loopback, the names that can be right are known.
   */
  private static Optional<Api.Reply> checkHost(HttpRequest request, InetSocketAddress bound) {
    String host =
        request.headers().get(HttpHeaderNames.HOST, "localhost").replaceFirst(":\\d*$", "");
    boolean known =
        host.equalsIgnoreCase("localhost")
            || host.equalsIgnoreCase(bound.getHostString())
            || (InetAddresses.isUriInetAddress(host)
                && InetAddresses.forUriString(host).isLoopbackAddress());
    return known
            || !bound.getAddress().isLoopbackAddress()
            || !HttpGuard.isWrite(request.method().name())
        ? Optional.empty()
        : Optional.of(
            Api.Reply.error(
                403, "on loopback, changes must be addressed to localhost or a loopback address"));
  }

  private static FullHttpResponse response(Document document) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(document.status()),
            Unpooled.wrappedBuffer(document.body().getBytes(StandardCharsets.UTF_8)));
    document.headers().forEach(response.headers()::set);
    response
        .headers()
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, response.content().readableBytes());
    return response;
  }

  private final class Handler extends SimpleChannelInboundHandler<HttpObject> {
    private final InetSocketAddress bound;
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private String method = "";
    private String target = "";
    private boolean ended;

    Handler(InetSocketAddress bound) {
      this.bound = bound;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
      SocketChannel channel = (SocketChannel) context.channel();
      if (ended) {
        return;
      } else if (part.decoderResult().isFailure()) {
        refuse(channel, Api.Reply.error(400, "this is not a valid HTTP request"));
      } else if (part instanceof HttpRequest) {
        begin(channel, (HttpRequest) part);
      } else {
        body.writeBytes(ByteBufUtil.getBytes(((HttpContent) part).content()));
        if (body.size() > HttpGuard.MAX_BODY_BYTES) {
          refuse(channel, HttpGuard.tooLarge());
        } else if (part instanceof LastHttpContent) {
          finish(channel);
        }
      }
    }

    private void begin(SocketChannel channel, HttpRequest request) {
      method = request.method().name();
      target = request.uri();
      Optional<Api.Reply> refusal =
          checkHost(request, bound).or(() -> HttpGuard.check(method, request.headers()::get));
      if (refusal.isPresent()) {
        refuse(channel, refusal.get());
      } else if (HttpUtil.is100ContinueExpected(request)) {
        channel.writeAndFlush(
            new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
      }
    }

    private void finish(SocketChannel channel) {
      ended = true;
      // A client may close its sending side and still wait for the answer.
      channel.config().setAllowHalfClosure(true);
      workers.execute(
          () -> {
            FullHttpResponse response = response(answer(method, target, body.toByteArray()));
            if (channel.isActive()) {
              channel.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
            }
          });
    }

    private void refuse(SocketChannel channel, Api.Reply reply) {
      ended = true;
      channel
          .writeAndFlush(response(Document.of(reply)))
          .addListener(sent -> channel.shutdownOutput());
      Future<?> timer =
          channel.eventLoop().schedule(() -> channel.close(), LINGER_SECONDS, TimeUnit.SECONDS);
      channel.closeFuture().addListener(closed -> timer.cancel(false));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
      LOG.debug("Closing an HTTP connection", failure);
      context.close();
    }
  }
}
