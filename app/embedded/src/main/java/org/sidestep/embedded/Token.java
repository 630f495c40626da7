package org.sidestep.embedded;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.engine.model.InvalidInputException;

/** The secret that opens the REST API. No message ever quotes one. */
public final class Token {
  private static final int SHORTEST = 16;
  private static final int LONGEST = 1024;
  private static final int RANDOM_BYTES = 32;

  /** The characters of a bearer token in RFC 6750. */
  private static final Pattern FORM = Pattern.compile("[\\w.~+/-]++=*+");

  private static final Pattern AUTHORIZATION = Pattern.compile("(?i)(?:(Basic)|Bearer) ++(\\S++)");

  private final String text;

  private Token(String text) {
    this.text = text;
  }

  /** Throws {@link InvalidInputException} for a text that is easy to guess or hard to send. */
  public static Token of(String text) {
    if (!FORM.matcher(text).matches()) {
      throw new InvalidInputException(
          "a token is one word of letters, digits and -._~+/, as from 'openssl rand -hex 32'");
    } else if (text.length() < SHORTEST || text.length() > LONGEST) {
      throw new InvalidInputException(
          String.format(
              "a token has %d to %d characters, not %d", SHORTEST, LONGEST, text.length()));
    }
    return new Token(text);
  }

  public static Token random() {
    byte[] bytes = new byte[RANDOM_BYTES];
    new SecureRandom().nextBytes(bytes);
    return new Token(BaseEncoding.base16().lowerCase().encode(bytes));
  }

  public String text() {
    return text;
  }

  /** Whether an Authorization header has it as a bearer token, or as any user's password. */
  boolean isIn(String authorization) {
    Matcher parts = AUTHORIZATION.matcher(authorization);
    if (!parts.matches()) {
      return false;
    }
    String given = parts.group(1) == null ? parts.group(2) : password(parts.group(2));
    // Digests are of one length, so the time taken does not even tell the token's.
    return MessageDigest.isEqual(digest(text), digest(given));
  }

  private static String password(String login) {
    try {
      String decoded = new String(Base64.getDecoder().decode(login), ISO_8859_1);
      return decoded.substring(decoded.indexOf(':') + 1);
    } catch (IllegalArgumentException e) {
      return "";
    }
  }

  private static byte[] digest(String secret) {
    return Hashing.sha256().hashUnencodedChars(secret).asBytes();
  }
}
