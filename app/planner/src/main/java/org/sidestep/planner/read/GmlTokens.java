package org.sidestep.planner.read;

import com.google.common.collect.ImmutableMap;
import java.util.function.IntPredicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits GML into brackets, strings and words, and drops its comments. */
final class GmlTokens {
  private static final Pattern ENTITY =
      Pattern.compile("&(?:#(\\d{1,7})|#[xX](\\p{XDigit}{1,6})|(\\w+));");
  private static final ImmutableMap<String, String> NAMED =
      ImmutableMap.of("amp", "&", "quot", "\"", "lt", "<", "gt", ">", "apos", "'");

  private final String text;
  private int offset;
  private int line = 1;
  private int lineStart;
  private Place place = new Place(1, 1);

  GmlTokens(String text) {
    this.text = text;
  }

  /** Where the latest token begins. */
  Place place() {
    return place;
  }

  /** The next token as it is written, quotes included; empty at the end of the file. */
  String next() {
    while (at(offset, c -> isSpace(c) || c == '#')) {
      boolean comment = text.charAt(offset) == '#';
      advanceTo(comment ? endOfRun(offset, c -> c != '\n') : offset + 1);
    }
    int start = offset;
    place = new Place(line, start - lineStart + 1);
    if (at(start, c -> c == '"')) {
      int close = text.indexOf('"', start + 1);
      if (close < 0) {
        throw place.error("this string is never closed");
      }
      advanceTo(close + 1);
    } else if (at(start, c -> c == '[' || c == ']')) {
      advanceTo(start + 1);
    } else {
      advanceTo(endOfRun(start, c -> !isSpace(c) && "[]\"#".indexOf(c) < 0));
    }
    return text.substring(start, offset);
  }

  /** The content of a string token. An ampersand that begins no known entity stands for itself. */
  static String unquote(String token) {
    return ENTITY
        .matcher(token.substring(1, token.length() - 1))
        .replaceAll(entity -> Matcher.quoteReplacement(character(entity)));
  }

  private static String character(MatchResult entity) {
    if (entity.group(3) != null) {
      return NAMED.getOrDefault(entity.group(3), entity.group());
    }
    int code =
        entity.group(1) != null
            ? Integer.parseInt(entity.group(1))
            : Integer.parseInt(entity.group(2), 16);
    return Character.isValidCodePoint(code) ? Character.toString(code) : entity.group();
  }

  private static boolean isSpace(int c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }

  private boolean at(int index, IntPredicate test) {
    return index < text.length() && test.test(text.charAt(index));
  }

  private int endOfRun(int start, IntPredicate test) {
    int end = start;
    while (at(end, test)) {
      end++;
    }
    return end;
  }

  private void advanceTo(int end) {
    for (; offset < end; offset++) {
      if (text.charAt(offset) == '\n') {
        line++;
        lineStart = offset + 1;
      }
    }
  }
}
