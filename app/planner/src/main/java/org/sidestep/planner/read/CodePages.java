package org.sidestep.planner.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.collect.ImmutableList;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * Tells the code page of a text that is not Unicode. A statistical detector needs prose, and a
 * network's file has only a few names, so its answer competes with the common pages: the one wins
 * in which the words look most like words, or are names that the reader expects.
 */
final class CodePages {
  private static final int SAMPLE_BYTES = 1 << 14;
  private static final String KOREAN = "x-windows-949";
  private static final ImmutableList<String> COMMON =
      ImmutableList.of(
          "windows-1252",
          "windows-1250",
          "windows-1251",
          "x-MacRoman",
          "IBM850",
          "windows-31j",
          KOREAN,
          "GB18030",
          "Big5",
          "KOI8-R",
          "ISO-8859-2",
          "windows-1253",
          "windows-1254",
          "windows-1255",
          "windows-1256",
          "windows-1257");
  private static final Pattern WORD = Pattern.compile("[A-Za-z\\P{ASCII}]++");
  private static final Pattern NOT_HANGUL = Pattern.compile("[\\P{ASCII}&&[^가-힣]]");
  private static final Pattern ODDITY =
      Pattern.compile(
          String.join(
              "|",
              "[\\P{ASCII}&&[^\\p{L}\\p{M}\\u00a0°–—‘’“”€・]]",
              "[ƒˆªº\\uff61-\\uff9f]",
              "(?<=\\p{Ll})[\\p{Lu}&&\\P{ASCII}]",
              "(?<=[\\p{Ll}&&\\P{ASCII}])\\p{Lu}",
              "(?<=\\p{Lu})[\\p{Lu}&&\\P{ASCII}](?=\\p{Ll})",
              "(?<=\\p{L})[°‘“”€](?=\\p{L})|[–—](?=\\p{L})",
              "(?<=\\p{IsLatin})[\\p{L}&&\\P{IsLatin}]",
              "(?<=[\\p{L}&&\\P{IsLatin}&&[^µ]])\\p{IsLatin}",
              "(?<=[\\p{IsLatin}&&\\P{ASCII}]{2})[\\p{IsLatin}&&\\P{ASCII}](?![a-z])"));

  private CodePages() {}

  /** Empty if no page makes sense of the bytes. */
  static Optional<Charset> guess(byte[] bytes, Collection<String> expectedNames) {
    byte[] sample = sample(bytes);
    Set<String> expected = new HashSet<>();
    expectedNames.forEach(name -> foreignWords(name).forEach(expected::add));
    Optional<Charset> best = Optional.empty();
    long lowest = sample.length;
    for (Charset charset : candidates(sample)) {
      try {
        String text = charset.newDecoder().decode(ByteBuffer.wrap(sample)).toString();
        long oddities =
            foreignWords(text)
                .mapToLong(w -> expected.contains(w) ? -10 : ODDITY.matcher(w).results().count())
                .sum();
        // Chinese fits the Korean page too, but then some of it is not Hangul.
        oddities += charset.name().equals(KOREAN) && NOT_HANGUL.matcher(text).find() ? 1 : 0;
        if (oddities < lowest) {
          lowest = oddities;
          best = Optional.of(charset);
        }
      } catch (CharacterCodingException e) {
        // The bytes are not in this page.
      }
    }
    return best;
  }

  /** The words that have a character beyond ASCII. */
  static Stream<String> foreignWords(String text) {
    return WORD.matcher(text).results().map(MatchResult::group).filter(CodePages::isForeign);
  }

  private static boolean isForeign(String text) {
    return text.chars().anyMatch(c -> c > 0x7f);
  }

  private static List<Charset> candidates(byte[] sample) {
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(sample);
    detector.dataEnd();
    List<String> names = new ArrayList<>(COMMON);
    Optional.ofNullable(detector.getDetectedCharset())
        .ifPresent(name -> names.add(name.startsWith("GB") ? names.size() : 1, name));
    List<Charset> charsets = new ArrayList<>();
    names.stream().filter(Charset::isSupported).map(Charset::forName).forEach(charsets::add);
    return charsets;
  }

  /** The first lines that say anything about the page. No page uses a line end inside a letter. */
  private static byte[] sample(byte[] bytes) {
    StringBuilder sample = new StringBuilder();
    new String(bytes, ISO_8859_1)
        .lines()
        .filter(CodePages::isForeign)
        .takeWhile(line -> sample.length() < SAMPLE_BYTES)
        .forEach(line -> sample.append(line).append('\n'));
    return sample.toString().getBytes(ISO_8859_1);
  }
}
