package org.sidestep.embedded;

import com.google.common.base.Throwables;
import io.netty.channel.Channel;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.security.PrivateKey;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;

/** TLS for the OpenFlow listener, in which both sides show a certificate. */
public final class Tls {
  private final SslContext context;

  private Tls(SslContext context) {
    this.context = context;
  }

  /**
   * Throws {@link InvalidInputException} if Java cannot use these.
   *
   * @param chain the key's certificate, and then those of any intermediate authorities
   * @param authorities a switch's certificate must chain to one of them
   */
  public static Tls of(
      PrivateKey key, List<X509Certificate> chain, List<X509Certificate> authorities) {
    try {
      return new Tls(
          SslContextBuilder.forServer(key, chain)
              .sslProvider(SslProvider.JDK)
              .protocols("TLSv1.3", "TLSv1.2")
              .trustManager(authorities)
              .clientAuth(ClientAuth.REQUIRE)
              .build());
    } catch (SSLException e) {
      throw new InvalidInputException("cannot set up TLS: " + Failures.describe(e), e);
    }
  }

  SslHandler handler(Channel channel) {
    SslHandler handler = context.newHandler(channel.alloc());
    // The connection has its own limit, in ticks.
    handler.setHandshakeTimeoutMillis(0);
    return handler;
  }

  /** Says what a switch did wrong, if a failure comes from TLS. */
  static Optional<String> explain(Throwable failure) {
    List<Throwable> causes = Throwables.getCausalChain(failure);
    String detail = Failures.describe(Throwables.getRootCause(failure));
    if (causes.stream().anyMatch(NotSslRecordException.class::isInstance)) {
      return Optional.of("it does not speak TLS; in Open vSwitch, set-controller to ssl:HOST:PORT");
    } else if (causes.stream().anyMatch(CertPathBuilderException.class::isInstance)) {
      return Optional.of("its certificate is not signed by the switches' CA");
    } else if (causes.stream().anyMatch(CertificateException.class::isInstance)) {
      return Optional.of("its certificate is refused: " + detail);
    }
    return causes.stream().anyMatch(SSLException.class::isInstance)
        ? Optional.of("TLS failed: " + detail)
        : Optional.empty();
  }
}
