package org.sidestep.cli;

import com.google.common.collect.ImmutableMap;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.util.encoders.DecoderException;
import org.bouncycastle.util.io.pem.PemHeader;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.sidestep.api.text.Text;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.planner.read.Place;
import org.sidestep.planner.read.SecretFiles;

/** Certificates and private keys as OpenSSL and ovs-pki write them, with any text between them. */
final class PemFiles {
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]++)-----");
  private static final String CERTIFICATE = "CERTIFICATE";
  private static final String KEY = "PRIVATE KEY";

  /** For each kind of key, a signature that it can make. */
  private static final ImmutableMap<String, String> SIGNATURES =
      ImmutableMap.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

  private PemFiles() {}

  /** One or more certificates, in file order. Warns of each that is not valid now. */
  static List<X509Certificate> certificates(Path file, Consumer<String> warnings) {
    List<X509Certificate> certificates = SecretFiles.parse(file, PemFiles::certificates);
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

  private static List<X509Certificate> certificates(String text) {
    List<X509Certificate> certificates = new ArrayList<>();
    for (Block block : blocks(text, CERTIFICATE)) {
      try {
        certificates.add(
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(block.pem.getContent())));
      } catch (CertificateException e) {
        throw block.place.error("this certificate is damaged");
      }
    }
    return certificates;
  }

  /** The private key, not encrypted, that belongs to a certificate. */
  static PrivateKey key(Path file, X509Certificate certificate, Consumer<String> warnings) {
    return SecretFiles.secret(file, text -> key(text, certificate.getPublicKey()), warnings);
  }

  private static PrivateKey key(String text, PublicKey counterpart) {
    List<Block> blocks = blocks(text, KEY);
    Block block = blocks.get(0);
    String label = block.pem.getType();
    String signature = SIGNATURES.get(counterpart.getAlgorithm());
    if (blocks.size() > 1) {
      throw blocks.get(1).place.error("a second private key; keep only the certificate's");
    } else if (label.startsWith("ENCRYPTED")
        || block.pem.getHeaders().stream()
            .anyMatch(header -> ((PemHeader) header).getValue().endsWith("ENCRYPTED"))) {
      throw block.place.error(
          "the key is encrypted; 'openssl pkey' writes it without a passphrase");
    } else if (signature == null || !label.matches("(RSA |EC )?" + KEY)) {
      throw block.place.error("use an RSA, EC or Ed25519 key, as 'openssl genpkey' writes it");
    }
    try {
      byte[] content = block.pem.getContent();
      byte[] bytes = label.equals(KEY) ? content : pkcs8(content, counterpart);
      PrivateKey key =
          KeyFactory.getInstance(counterpart.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(bytes));
      if (arePair(key, counterpart, Signature.getInstance(signature))) {
        return key;
      }
    } catch (GeneralSecurityException | IOException e) {
      throw block.place.error("this key is damaged, or is not that of the certificate");
    }
    throw block.place.error("this key is not that of the certificate");
  }

  private static boolean arePair(PrivateKey key, PublicKey counterpart, Signature signature)
      throws GeneralSecurityException {
    signature.initSign(key);
    signature.update(counterpart.getEncoded());
    byte[] signed = signature.sign();
    signature.initVerify(counterpart);
    signature.update(counterpart.getEncoded());
    return signature.verify(signed);
  }

  /** Java reads only PKCS #8, which is OpenSSL's older form of a key beside its algorithm. */
  private static byte[] pkcs8(byte[] key, PublicKey counterpart) throws IOException {
    SubjectPublicKeyInfo info = SubjectPublicKeyInfo.getInstance(counterpart.getEncoded());
    return new PrivateKeyInfo(info.getAlgorithm(), key).getEncoded();
  }

  /** The one or more blocks whose label ends in this, each with its place for messages. */
  private static List<Block> blocks(String text, String kind) {
    List<Block> blocks = new ArrayList<>();
    String found = "";
    for (Matcher begin = BEGIN.matcher(text); begin.find(); ) {
      String label = begin.group(1);
      if (label.endsWith(kind)) {
        blocks.add(new Block(label, text.substring(begin.end()), Place.at(text, begin.start())));
      } else {
        found = ", only 'BEGIN " + label + "'";
      }
    }
    if (blocks.isEmpty()) {
      throw new InvalidInputException("there is no 'BEGIN " + kind + "' of PEM" + found);
    }
    return blocks;
  }

  private static final class Block {
    private final PemObject pem;
    private final Place place;

    /** The library is strict, but a pasted block may be indented, on one line or not padded. */
    Block(String label, String rest, Place place) {
      this.place = place;
      int end = rest.indexOf("-----END " + label + "-----");
      if (end < 0) {
        throw place.error("the file ends before 'END " + label + "'");
      }
      String body = rest.substring(0, end).replaceAll("[\\h\\v&&[^\\n]]", "");
      if (!body.contains(":")) {
        body += "=".repeat(Math.floorMod(-body.replace("\n", "").length(), 4));
      }
      String plain = String.format("-----BEGIN %s-----\n%s\n-----END %1$s-----", label, body);
      try (PemReader reader = new PemReader(new StringReader(plain))) {
        pem = reader.readPemObject();
      } catch (IOException | DecoderException e) {
        throw place.error("what follows 'BEGIN " + label + "' is not Base64");
      }
    }
  }
}
