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
import java.text.Normalizer;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.api.text.Text;
import org.sidestep.engine.model.InvalidInputException;

/** The one place where bytes become text. Every line of the result ends in a line feed alone. */
final class TextFile {
  private static final int MAX_MEGABYTES = 256;
  private static final Pattern DECLARATION =
      Pattern.compile("\\s*<\\?xml[^>]*?encoding\\s*=\\s*[\"']([^\"']*)");
  private static final Pattern WORKBOOK =
      Pattern.compile(
          "(?s)\\xd0\\xcf\\x11\\xe0|PK\\x03\\x04.*(Content_Types|opendocument|xl/|docProps/)");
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

  /**
   * Decodes a file and parses it. Refusals and warnings gain the file's name, and the warnings are
   * passed on, each once, only if the file is accepted.
   *
   * @param expectedNames names that the file may hold, which help to tell its code page
   */
  static <T> T parse(
      Path file,
      Collection<String> expectedNames,
      Consumer<String> warnings,
      BiFunction<String, Consumer<String>, T> parser) {
    Set<String> noted = new LinkedHashSet<>();
    T result;
    try {
      String text = read(file, expectedNames, noted::add);
      if (text.isBlank()) {
        throw new InvalidInputException("the file is empty");
      }
      result = parser.apply(text, noted::add);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(Text.printable(file + ": " + e.getMessage()), e);
    }
    noted.forEach(warning -> warnings.accept(Text.printable(file + ": " + warning)));
    return result;
  }

  static String read(Path file, Collection<String> expectedNames, Consumer<String> warnings) {
    byte[] bytes = bytes(file);
    String head = new String(bytes, 0, Math.min(bytes.length, 1024), ISO_8859_1);
    if (WORKBOOK.matcher(head).lookingAt()) {
      throw new InvalidInputException("this is an office document; save the sheet as CSV");
    }
    if (ARCHIVE.matcher(head).lookingAt()) {
      throw new InvalidInputException("the file is compressed; unpack it first");
    }
    Optional<Charset> marked = signed(head).or(() -> declared(head, bytes));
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
    Optional<Charset> page =
        marked.isPresent() || isMostlyUtf8(bytes)
            ? Optional.empty()
            : CodePages.guess(bytes, expectedNames);
    String guessed = page.map(guess -> tidy(new String(bytes, guess))).orElse("\uFFFD");
    if (guessed.contains("\uFFFD")) {
      throw place.error(cause + "; save the file as UTF-8");
    }
    warnings.accept(
        String.format(
            "%s: %s, so the file is read as %s; if %s is misspelt, save it as UTF-8",
            place,
            cause,
            page.orElseThrow(),
            Entry.quote(CodePages.foreignWords(guessed).findFirst().orElse(""))));
    return guessed;
  }

  private static byte[] bytes(Path file) {
    if (Files.isDirectory(file)) {
      throw new InvalidInputException("this is a directory, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      int limit = MAX_MEGABYTES << 20;
      byte[] bytes = Files.size(file) < limit ? in.readNBytes(limit) : null;
      if (bytes == null || bytes.length == limit) {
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

  /**
   * An editor that changes a file's encoding leaves its declaration as it was. So one that can be
   * read as ASCII does not count if it names UTF-16, and none counts against text that is UTF-8.
   */
  private static Optional<Charset> declared(String head, byte[] bytes) {
    Matcher declaration = DECLARATION.matcher(head);
    if (!declaration.lookingAt()
        || declaration.group(1).matches("(?i)utf-?(8|16|32).*")
        || isMostlyUtf8(bytes)) {
      return Optional.empty();
    }
    try {
      return Optional.of(Charset.forName(declaration.group(1)));
    } catch (IllegalArgumentException e) {
      throw Place.at(head, declaration.start(1))
          .error("unknown encoding " + Entry.quote(declaration.group(1)));
    }
  }

  /** Text in a code page is seldom valid UTF-8 for long, so such a file is UTF-8, if damaged. */
  private static boolean isMostlyUtf8(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    long damaged = CharMatcher.is('\uFFFD').countIn(text);
    long sound = CharMatcher.ascii().negate().countIn(text) - damaged;
    return sound > 0 && sound >= damaged;
  }

  /**
   * Joined files have byte-order marks inside, old tools end a file in Ctrl-Z or NUL, and text
   * pasted from Markdown keeps its fence.
   */
  private static String tidy(String text) {
    String lines =
        CharMatcher.anyOf("\0\u001a")
            .trimTrailingFrom(text)
            .replace("\uFEFF", "")
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', '\n');
    if (lines.indexOf(0) >= 0) {
      throw Place.at(lines, lines.indexOf(0)).error("a NUL byte, so this is not a text file");
    }
    boolean fenced = lines.stripLeading().startsWith("```");
    return Normalizer.normalize(
        fenced ? lines.replaceAll("(?m)^```\\w*+$", "") : lines, Normalizer.Form.NFC);
  }
}
