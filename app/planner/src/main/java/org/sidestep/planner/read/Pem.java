package org.sidestep.planner.read;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableMap;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Ints;
import java.io.ByteArrayInputStream;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.engine.model.InvalidInputException;

/** Certificates and private keys as OpenSSL and ovs-pki write them, with any text between them. */
final class Pem {
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]++)-----");
  private static final String CERTIFICATE = "CERTIFICATE";
  private static final String KEY = "PRIVATE KEY";

  /** For each kind of key, a signature that it can make. */
  private static final ImmutableMap<String, String> SIGNATURES =
      ImmutableMap.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final int LONG_LENGTH = 0x80;

  private Pem() {}

  static List<X509Certificate> certificates(String text) {
    List<X509Certificate> certificates = new ArrayList<>();
    for (Block block : blocks(text, CERTIFICATE)) {
      try {
        certificates.add(
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(block.bytes())));
      } catch (CertificateException e) {
        throw block.place.error("this certificate is damaged");
      }
    }
    return certificates;
  }

  static PrivateKey key(String text, PublicKey counterpart) {
    List<Block> blocks = blocks(text, KEY);
    Block block = blocks.get(0);
    String signature = SIGNATURES.get(counterpart.getAlgorithm());
    if (blocks.size() > 1) {
      throw blocks.get(1).place.error("a second private key; keep only the certificate's");
    } else if (block.label.startsWith("ENCRYPTED") || block.body.contains(",ENCRYPTED")) {
      throw block.place.error(
          "the key is encrypted; 'openssl pkey' writes it without a passphrase");
    } else if (signature == null || !block.label.matches("(RSA |EC )?" + KEY)) {
      throw block.place.error("use an RSA, EC or Ed25519 key, as 'openssl genpkey' writes it");
    }
    byte[] bytes = block.label.equals(KEY) ? block.bytes() : pkcs8(block.bytes(), counterpart);
    try {
      PrivateKey key =
          KeyFactory.getInstance(counterpart.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(bytes));
      if (arePair(key, counterpart, Signature.getInstance(signature))) {
        return key;
      }
    } catch (GeneralSecurityException e) {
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

  /**
   * Java reads only PKCS #8, which is OpenSSL's older form of a key behind a version and the
   * algorithm. An encoded public key begins with that same algorithm.
   */
  private static byte[] pkcs8(byte[] key, PublicKey counterpart) {
    byte[] encoded = counterpart.getEncoded();
    int from = contentAt(encoded, 0);
    int content = contentAt(encoded, from);
    int length = content == from + 2 ? encoded[from + 1] : 0;
    for (int at = from + 2; at < content; at++) {
      length = length << 8 | (encoded[at] & 0xff);
    }
    byte[] algorithm = Arrays.copyOfRange(encoded, from, content + length);
    byte[] version = {2, 1, 0};
    return der(SEQUENCE, Bytes.concat(version, algorithm, der(OCTET_STRING, key)));
  }

  /** Skips the tag and the length of a DER value. */
  private static int contentAt(byte[] der, int at) {
    int first = der[at + 1] & 0xff;
    return at + 2 + (first < LONG_LENGTH ? 0 : first - LONG_LENGTH);
  }

  private static byte[] der(int tag, byte[] content) {
    if (content.length < LONG_LENGTH) {
      return Bytes.concat(new byte[] {(byte) tag, (byte) content.length}, content);
    }
    int zeros = Integer.numberOfLeadingZeros(content.length) / Byte.SIZE;
    byte[] length = Arrays.copyOfRange(Ints.toByteArray(content.length), zeros, Integer.BYTES);
    return Bytes.concat(
        new byte[] {(byte) tag, (byte) (LONG_LENGTH + length.length)}, length, content);
  }

  /** The one or more blocks whose label ends in this. */
  private static List<Block> blocks(String text, String kind) {
    List<Block> blocks = new ArrayList<>();
    String found = "";
    for (Matcher begin = BEGIN.matcher(text); begin.find(); ) {
      String label = begin.group(1);
      Place place = Place.at(text, begin.start());
      int end = text.indexOf("-----END " + label + "-----", begin.end());
      if (!label.endsWith(kind)) {
        found = ", only 'BEGIN " + label + "'";
      } else if (end < 0) {
        throw place.error("the file ends before 'END " + label + "'");
      } else {
        blocks.add(new Block(label, text.substring(begin.end(), end), place));
      }
    }
    if (blocks.isEmpty()) {
      throw new InvalidInputException("there is no 'BEGIN " + kind + "' of PEM" + found);
    }
    return blocks;
  }

  private static final class Block {
    private final String label;
    private final String body;
    private final Place place;

    Block(String label, String body, Place place) {
      this.label = label;
      this.body = body;
      this.place = place;
    }

    byte[] bytes() {
      try {
        return Base64.getDecoder().decode(CharMatcher.whitespace().removeFrom(body));
      } catch (IllegalArgumentException e) {
        throw place.error("what follows 'BEGIN " + label + "' is not Base64");
      }
    }
  }
}
