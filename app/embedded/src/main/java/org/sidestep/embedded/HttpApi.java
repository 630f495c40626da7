package org.sidestep.embedded;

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
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.api.Api;
import org.sidestep.api.HttpGuard;
import org.sidestep.api.web.Document;
import org.sidestep.api.web.Site;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Failures;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the operator API, the page and the metrics over HTTP, one request to a connection. */
@SuppressWarnings("FutureReturnValueIgnored") // A client that has gone needs no answer.
final class HttpApi implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);
  private static final int MAX_HEAD_BYTES = 65_536;

  /** How long a client has to send its request, and again to take the answer. */
  private static final int PATIENCE_SECONDS = 60;

  /** How long the rest of a refused request is read, so that its sender gets to see the refusal. */
  private static final int LINGER_SECONDS = 5;

  private final Api api;
  private final Site site;
  private final Server server = new Server("HTTP");
  private final SlowClients clients = new SlowClients();
  private final Workers workers = new Workers();

  HttpApi(Controller controller) {
    api = new Api(controller);
    site = new Site(route -> api.get(route, Map.of()), () -> controller);
  }

  /** Returns the bound address. */
  InetSocketAddress listen(InetSocketAddress address, Optional<Token> token) {
    Gate gate = new Gate(address, token);
    return server.listen(
        address,
        channel ->
            channel
                .pipeline()
                .addLast(
                    new HttpServerCodec(MAX_HEAD_BYTES, MAX_HEAD_BYTES, MAX_HEAD_BYTES),
                    new Handler(gate)));
  }

  @Override
  public void close() {
    server.close();
    workers.close();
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

  private static FullHttpResponse response(Document document) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(document.status()),
            Unpooled.wrappedBuffer(document.body().getBytes(StandardCharsets.UTF_8)));
    document.headers().forEach(response.headers()::set);
    if (response.status().equals(HttpResponseStatus.UNAUTHORIZED)) {
      // The first makes a browser ask for the token, and send it from then on.
      response
          .headers()
          .add(HttpHeaderNames.WWW_AUTHENTICATE, "Basic realm=\"Sidestep\"")
          .add(HttpHeaderNames.WWW_AUTHENTICATE, "Bearer realm=\"Sidestep\"");
    }
    response
        .headers()
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, response.content().readableBytes());
    return response;
  }

  private final class Handler extends SimpleChannelInboundHandler<HttpObject> {
    private final Gate gate;
    private ByteArrayOutputStream body = new ByteArrayOutputStream();
    private String method = "";
    private String target = "";
    private boolean ended;

    Handler(Gate gate) {
      this.gate = gate;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
      clients.await(context.channel(), PATIENCE_SECONDS);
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
        byte[] bytes = ByteBufUtil.getBytes(((HttpContent) part).content());
        body.writeBytes(bytes);
        clients.hold(channel, bytes.length);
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
          gate.check(request.headers()).or(() -> HttpGuard.check(method, request.headers()::get));
      if (refusal.isPresent()) {
        refuse(channel, refusal.get());
      } else if (HttpUtil.is100ContinueExpected(request)) {
        channel.writeAndFlush(
            new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
      }
    }

    private void finish(SocketChannel channel) {
      byte[] bytes = endRequest();
      clients.end(channel);
      // A client may close its sending side and still wait for the answer.
      channel.config().setAllowHalfClosure(true);
      Runnable work =
          () -> {
            FullHttpResponse response = response(answer(method, target, bytes));
            if (channel.isActive()) {
              channel.eventLoop().execute(() -> send(channel, response));
            }
          };
      if (!workers.offer(bytes.length, work)) {
        refuse(channel, Api.Reply.error(503, "too many requests are waiting; try again later"));
      }
    }

    private void send(SocketChannel channel, FullHttpResponse response) {
      int size = response.content().readableBytes();
      clients.await(channel, PATIENCE_SECONDS);
      channel.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
      clients.hold(channel, size);
    }

    private void refuse(SocketChannel channel, Api.Reply reply) {
      endRequest();
      clients.await(channel, LINGER_SECONDS);
      channel
          .writeAndFlush(response(Document.of(reply)))
          .addListener(sent -> channel.shutdownOutput());
    }

    /** Gives up the body, so that an open connection does not keep it in memory. */
    private byte[] endRequest() {
      byte[] bytes = body.toByteArray();
      body = new ByteArrayOutputStream(0);
      ended = true;
      return bytes;
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
      LOG.debug("Closing an HTTP connection", failure);
      context.close();
    }
  }
}
