package org.sidestep.cli;

import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sidestep.embedded.Tls;
import org.sidestep.engine.model.InvalidInputException;
import picocli.CommandLine.Option;

/** The files that turn on TLS for the OpenFlow listener. */
final class TlsOptions {
  @Option(
      names = "--openflow-key",
      paramLabel = "FILE",
      description = "Holds the controller's private key, in PEM. With it, switches must use TLS.")
  private @Nullable Path key;

  @Option(
      names = "--openflow-cert",
      paramLabel = "FILE",
      description = "Holds the certificate of that key, and then any intermediate ones.")
  private @Nullable Path certificate;

  @Option(
      names = "--openflow-ca",
      paramLabel = "FILE",
      description = "Holds the authorities that a switch's certificate must chain to.")
  private @Nullable Path authorities;

  Optional<Tls> read(Terminal terminal) {
    if (key == null && certificate == null && authorities == null) {
      return Optional.empty();
    } else if (key == null || certificate == null || authorities == null) {
      throw new InvalidInputException(
          "TLS needs all of --openflow-key, --openflow-cert and --openflow-ca");
    }
    List<X509Certificate> chain = PemFiles.certificates(certificate, terminal::warn);
    return Optional.of(
        Tls.of(
            PemFiles.key(key, chain.get(0), terminal::warn),
            chain,
            PemFiles.certificates(authorities, terminal::warn)));
  }
}
