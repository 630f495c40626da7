package org.sidestep.embedded;

import com.google.common.net.InetAddresses;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.sidestep.api.Api;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Decides who may use the HTTP listener: whoever has the token, or else anyone on loopback.
 *
 * <p>Another site can point its own name at this machine, and its pages then count as this
 * server's. They cannot get a token, since a browser keeps a login for one name. Where there is no
 * token, only the names of loopback are served.
 */
final class Gate {
  private final InetSocketAddress address;
  private final Optional<Token> token;

  /** Throws {@link InvalidInputException} if the address needs a token and there is none. */
  Gate(InetSocketAddress address, Optional<Token> token) {
    if (token.isEmpty() && Server.isExposed(address)) {
      throw new InvalidInputException(
          "HTTP on " + NetUtil.toSocketAddressString(address) + " needs a token");
    }
    this.address = address;
    this.token = token;
  }

  /** The refusal, if there is one. */
  Optional<Api.Reply> check(HttpHeaders headers) {
    if (token.isEmpty()) {
      return headers.getAll(HttpHeaderNames.HOST).stream().allMatch(this::isLoopback)
          ? Optional.empty()
          : refuse(403, "without a token, the Host must be localhost or a loopback address");
    }
    String authorization = headers.get(HttpHeaderNames.AUTHORIZATION);
    if (authorization == null) {
      return refuse(
          401, "send the controller's token, as a bearer token or as any user's password");
    }
    return token.get().isIn(authorization) ? Optional.empty() : refuse(401, "the token is wrong");
  }

  private boolean isLoopback(String authority) {
    String host = authority.replaceFirst(":\\d*$", "");
    return host.equalsIgnoreCase("localhost")
        || host.equalsIgnoreCase(address.getHostString())
        || (InetAddresses.isUriInetAddress(host)
            && InetAddresses.forUriString(host).isLoopbackAddress());
  }

  private static Optional<Api.Reply> refuse(int status, String why) {
    return Optional.of(Api.Reply.error(status, why));
  }
}
