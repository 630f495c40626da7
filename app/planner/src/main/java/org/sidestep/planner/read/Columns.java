package org.sidestep.planner.read;

import com.google.common.base.CharMatcher;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.engine.model.Suggestions;

/** What the columns of a table mean, by their headings in any case and with any unit. */
final class Columns {
  static final String SOURCE =
      "(source|src|from|origin|start|ingress)(node|switch|router|id)?|(node|end|site)?(a|1)|aend|u";
  static final String TARGET =
      "(target|dst|dest|destination|to|end|egress)(node|switch|router|id)?"
          + "|(node|end|site)?(b|z|2)|[bz]end|v";

  private static final int LONGEST_HEADING = 200;
  private static final String REMARKS = "comments?|notes?|remarks?|description|unnamed\\d*|index";
  private static final Pattern BRACKETED =
      Pattern.compile("(?s)(.*?)[(\\[]\\s*(?:(?i)in )?(.*?)\\s*[)\\]]");
  private static final String UNIT =
      "[kmgt]?(?:bps|(?:bits?|bytes?)(?:[/_]s(?:ec)?)?|b[/_]s)|[kmg]i?b|[mµμun]s";
  private static final Pattern SUFFIXED =
      Pattern.compile(
          "(?is)(.*?)(?:[ _]in)?[ _/,-]*(" + UNIT + "|(?<=[ _/])(?:s|sec|seconds|[kmg]))");

  private final Row header;
  private final Map<String, String> vocabulary;
  private final Map<String, Integer> indexes = new LinkedHashMap<>();
  private final Map<String, String> units = new LinkedHashMap<>();
  private final List<Integer> unknown = new ArrayList<>();
  private final Map<Integer, String> repeats = new LinkedHashMap<>();

  /**
   * Reads a header.
   *
   * @param vocabulary for each meaning, a pattern for its headings as {@link #squash} gives them
   */
  Columns(Row header, Map<String, String> vocabulary) {
    this.header = header;
    this.vocabulary = vocabulary;
    for (int index = 0; index < header.size(); index++) {
      String heading = Normalizer.normalize(header.cell(index), Normalizer.Form.NFKC);
      if (!squash(heading).isEmpty() && !squash(heading).matches(REMARKS) && !add(index, heading)) {
        unknown.add(index);
      }
    }
  }

  /** Reads a sheet's header, and its row of units if it has one. */
  static Columns of(Sheet sheet, Map<String, String> vocabulary) {
    Columns columns = new Columns(sheet.header(), vocabulary);
    columns.units.replaceAll(
        (meaning, unit) -> unit.isEmpty() ? sheet.units().cell(columns.index(meaning)) : unit);
    return columns;
  }

  static boolean isUnit(String text) {
    return text.matches("(?i)s|" + UNIT);
  }

  /** A name in lower case, without spaces and punctuation. */
  static String squash(String name) {
    return CharMatcher.forPredicate(Character::isLetterOrDigit)
        .retainFrom(name)
        .toLowerCase(Locale.ROOT);
  }

  boolean has(String meaning) {
    return indexes.containsKey(meaning);
  }

  Set<String> meanings() {
    return indexes.keySet();
  }

  /** The column's position, or one at which every row is empty. */
  int index(String meaning) {
    return indexes.getOrDefault(meaning, -1);
  }

  /** The unit in the column's heading, or nothing. */
  String unit(String meaning) {
    return units.getOrDefault(meaning, "");
  }

  /** Refuses two columns of one meaning, and warns of each that has none. */
  void check(Consumer<String> warnings) {
    repeats.forEach(
        (index, meaning) -> {
          throw header
              .place(index)
              .error(
                  String.format(
                      "%s and %s both give the %s; keep one",
                      Entry.quote(header.cell(index(meaning))),
                      Entry.quote(header.cell(index)),
                      meaning));
        });
    for (int index : unknown) {
      warnings.accept(
          header.place(index)
              + (": the column " + Entry.quote(header.cell(index)) + " is ignored" + hint(index)));
    }
  }

  /** Refuses a heading that is one slip from a known one. */
  void refuseSlips() {
    for (int index : unknown) {
      if (!hint(index).isEmpty()) {
        throw header
            .place(index)
            .error("unknown column " + Entry.quote(header.cell(index)) + hint(index));
      }
    }
  }

  private String hint(int index) {
    return Suggestions.hint(header.cell(index), vocabulary.keySet());
  }

  private boolean add(int index, String heading) {
    if (heading.length() > LONGEST_HEADING) {
      return false;
    }
    Matcher bracketed = BRACKETED.matcher(heading);
    Matcher suffixed = SUFFIXED.matcher(heading);
    return (bracketed.matches() && add(index, bracketed.group(1), bracketed.group(2)))
        || (suffixed.matches()
            && add(index, suffixed.group(1), suffixed.group(2).replace('_', '/')))
        || add(index, heading, "");
  }

  private boolean add(int index, String name, String unit) {
    Optional<String> meaning =
        vocabulary.entrySet().stream()
            .filter(entry -> squash(name).matches(entry.getValue()))
            .map(Map.Entry::getKey)
            .findFirst();
    meaning.ifPresent(
        found -> {
          if (indexes.putIfAbsent(found, index) != null) {
            repeats.put(index, found);
          }
          units.putIfAbsent(found, unit);
        });
    return meaning.isPresent();
  }
}
