package org.sidestep.planner.read;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sidestep.api.text.Text;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Reads tokens, private keys and certificates. Each method throws {@link InvalidInputException}
 * with one line that names the file and the cause. No message quotes what a file holds.
 */
public final class SecretFiles {
  private SecretFiles() {}

  /** Passes a file's text to a parser, without the white space round it. */
  public static <T> T word(Path file, Function<String, T> parser, Consumer<String> warnings) {
    T word = parse(file, text -> parser.apply(Entry.trim(text)));
    warnIfPublic(file, warnings);
    return word;
  }

  /** One or more certificates in PEM, in file order. */
  public static List<X509Certificate> certificates(Path file, Consumer<String> warnings) {
    List<X509Certificate> certificates = parse(file, Pem::certificates);
    Instant now = Instant.now();
    for (X509Certificate certificate : certificates) {
      Instant from = certificate.getNotBefore().toInstant();
      Instant to = certificate.getNotAfter().toInstant();
      if (now.isBefore(from) || now.isAfter(to)) {
        warnings.accept(
            Text.printable(file + ": a certificate is valid only from " + from + " to " + to));
      }
    }
    return certificates;
  }

  /** The private key, in PEM and not encrypted, that belongs to a certificate. */
  public static PrivateKey key(Path file, X509Certificate certificate, Consumer<String> warnings) {
    PrivateKey key = parse(file, text -> Pem.key(text, certificate.getPublicKey()));
    warnIfPublic(file, warnings);
    return key;
  }

  /** A warning about the file's encoding would quote from it, and only its ASCII matters. */
  private static <T> T parse(Path file, Function<String, T> parser) {
    return TextFile.parse(file, List.of(), warning -> {}, (text, notes) -> parser.apply(text));
  }

  private static void warnIfPublic(Path file, Consumer<String> warnings) {
    if (isPublic(file)) {
      warnings.accept(Text.printable(file + ": every user may read this secret; use chmod 600"));
    }
  }

  private static boolean isPublic(Path file) {
    try {
      return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ);
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }
}
