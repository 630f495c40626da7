package org.sidestep.planner.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableMap;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.engine.model.InvalidInputException;

/** The one place where bytes become text. Every line of the result ends in a line feed alone. */
final class TextFile {
  private static final int MAX_MEGABYTES = 256;
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final Pattern DECLARATION =
      Pattern.compile("\\s*<\\?xml[^>]*?encoding\\s*=\\s*[\"']([^\"']*)");
  private static final Pattern ARCHIVE = Pattern.compile("\\x1f\\x8b|PK\\x03\\x04|BZh|\\xfd7zXZ");

  /** How a text that begins with a byte-order mark or an ASCII character shows its encoding. */
  private static final ImmutableMap<String, String> SIGNATURES =
      ImmutableMap.of(
          "\\xef\\xbb\\xbf", "UTF-8",
          "(\\xff\\xfe|[^\\x00]\\x00)\\x00\\x00", "UTF-32LE",
          "\\x00\\x00(\\xfe\\xff|\\x00[^\\x00])", "UTF-32BE",
          "\\xff\\xfe|[^\\x00]\\x00", "UTF-16LE",
          "\\xfe\\xff|\\x00[^\\x00]", "UTF-16BE");

  private TextFile() {}

  static String read(Path file, Consumer<String> warnings) {
    byte[] bytes = bytes(file);
    String head = new String(bytes, 0, Math.min(bytes.length, 1024), ISO_8859_1);
    if (ARCHIVE.matcher(head).lookingAt()) {
      throw new InvalidInputException("the file is compressed; unpack it first");
    }
    Optional<Charset> marked = signed(head).or(() -> declared(head));
    Charset charset = marked.orElse(UTF_8);
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(in, out, true).isError();
    String text = tidy(out.flip().toString());
    if (!failed) {
      return text;
    }
    Place place = Place.at(text, text.length());
    String cause = String.format("byte 0x%02X is not valid %s", bytes[in.position()], charset);
    // GML is defined in Latin-1, of which Windows-1252 is a superset.
    String latin = tidy(new String(bytes, WINDOWS_1252));
    if (marked.isEmpty()
        && !holdsUtf8(bytes)
        && Format.detect(latin).equals(Optional.of(Format.GML))) {
      warnings.accept(place + ": " + cause + ", so the file is read as Latin-1");
      return latin;
    }
    throw place.error(cause + "; save the file as UTF-8");
  }

  private static byte[] bytes(Path file) {
    if (Files.isDirectory(file)) {
      throw new InvalidInputException("this is a directory, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_MEGABYTES << 20);
      if (bytes.length == MAX_MEGABYTES << 20) {
        throw new InvalidInputException("the file must be smaller than " + MAX_MEGABYTES + " MB");
      }
      return bytes;
    } catch (NoSuchFileException e) {
      throw new InvalidInputException("no such file", e);
    } catch (AccessDeniedException e) {
      throw new InvalidInputException("permission denied", e);
    } catch (IOException e) {
      throw new InvalidInputException("cannot read the file: " + e.getMessage(), e);
    }
  }

  private static Optional<Charset> signed(String head) {
    return SIGNATURES.entrySet().stream()
        .filter(signature -> Pattern.compile(signature.getKey()).matcher(head).lookingAt())
        .map(signature -> Charset.forName(signature.getValue()))
        .findFirst();
  }

  /** A declaration that can be read as ASCII is wrong if it names UTF-16, and does not count. */
  private static Optional<Charset> declared(String head) {
    Matcher declaration = DECLARATION.matcher(head);
    if (!declaration.lookingAt() || declaration.group(1).matches("(?i)utf-?(16|32).*")) {
      return Optional.empty();
    }
    try {
      return Optional.of(Charset.forName(declaration.group(1)));
    } catch (IllegalArgumentException e) {
      throw Place.at(head, declaration.start(1))
          .error("unknown encoding " + Entry.quote(declaration.group(1)));
    }
  }

  /** Whether some character beyond ASCII is valid UTF-8, which Latin-1 text hardly ever is. */
  private static boolean holdsUtf8(byte[] bytes) {
    return new String(bytes, UTF_8).chars().anyMatch(c -> c > 0x7f && c != 0xfffd);
  }

  private static String tidy(String text) {
    return CharMatcher.is('\uFEFF').trimLeadingFrom(text).replace("\r\n", "\n").replace('\r', '\n');
  }
}
