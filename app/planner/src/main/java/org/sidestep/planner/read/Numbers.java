package org.sidestep.planner.read;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.InvalidInputException;

/**
 * Numbers as one file writes them: with a decimal point or comma, with digits in groups, and with a
 * unit. Whether {@code 1,250} is more than a thousand is told from the file's other numbers.
 */
final class Numbers {
  private static final int LONGEST = 80;
  private static final Pattern QUANTITY =
      Pattern.compile(
          "([+-]?)([.,]?\\d(?:[\\d.,]|[ '’](?=\\d))*+)([eE][+-]?\\d{1,3})? *+([\\p{L}%][\\p{L}/]*+)?");
  private static final Pattern WITH_POINT = grammar("\\.", ",");
  private static final Pattern WITH_COMMA = grammar(",", "\\.");

  /** Whether a number that can be read both ways has a decimal comma; empty if nothing tells. */
  private final Optional<Boolean> decimalComma;

  private final boolean pointIsDoubtful;
  private final Map<String, Optional<Double>> factors = new HashMap<>();

  /**
   * Learns from a file's numbers.
   *
   * @param semicolons whether they separate the cells, as they do where the comma is decimal
   */
  Numbers(Stream<String> cells, boolean semicolons) {
    Set<Boolean> seen =
        cells
            .filter(cell -> cell.contains(",") || cell.contains("."))
            .flatMap(cell -> quantity(cell).stream())
            .map(quantity -> quantity.group(2))
            .filter(digits -> fits(WITH_COMMA, digits) != fits(WITH_POINT, digits))
            .map(digits -> fits(WITH_COMMA, digits))
            .collect(Collectors.toSet());
    decimalComma = seen.size() == 1 ? seen.stream().findAny() : Optional.empty();
    pointIsDoubtful = semicolons || seen.size() > 1;
  }

  /** Whether a text is a number, with or without a unit. */
  static boolean isQuantity(String text) {
    return quantity(text).isPresent();
  }

  /** The unit after a number, which is empty if it has none or is no number. */
  static String unitOf(String text) {
    return quantity(text).map(quantity -> quantity.group(4)).orElse("");
  }

  /**
   * A quantity as a program writes it, such as {@code 1250.5Mbps}. Other text stays as it is.
   *
   * @param unit for a number that has none of its own
   */
  String clean(String text, String unit) {
    return quantity(text).map(found -> digits(found) + unit(found, unit)).orElse(text);
  }

  /** A number that has no unit. */
  double plain(String text) {
    Matcher found =
        quantity(text)
            .filter(quantity -> quantity.group(4) == null)
            .orElseThrow(() -> new InvalidInputException(Entry.quote(text) + " is not a number"));
    return Double.parseDouble(digits(found));
  }

  /** In bit/s. Zero is a rate here. */
  double rate(String text, String unit) {
    Matcher found = quantity(text).orElseThrow(() -> noRate(text));
    BigDecimal number = new BigDecimal(digits(found));
    if (number.signum() < 0) {
      throw new InvalidInputException(Entry.quote(text) + " is negative");
    }
    String ownUnit = unit(found, unit);
    double factor =
        factors
            .computeIfAbsent(ownUnit, Numbers::bitsPerSecond)
            .orElseThrow(() -> noRate(number + " " + ownUnit));
    double rate = number.multiply(BigDecimal.valueOf(factor)).doubleValue();
    if (rate > 1e30) {
      throw new InvalidInputException(Entry.quote(text) + " is too large for a rate");
    }
    return rate;
  }

  private static Optional<Double> bitsPerSecond(String unit) {
    try {
      return Optional.of(Bandwidth.parse("1" + unit).bitsPerSecond());
    } catch (InvalidInputException e) {
      return Optional.empty();
    }
  }

  private static InvalidInputException noRate(String text) {
    return new InvalidInputException(
        Entry.quote(text) + " is not a rate; give bit/s, as in 10M or 2.5 Gbps");
  }

  private String digits(Matcher quantity) {
    String exponent = Strings.nullToEmpty(quantity.group(3));
    // Scientific notation groups no digits, so the mark in 1.400E+03 is a decimal one.
    boolean scientific = !exponent.isEmpty() && quantity.group(2).matches("\\d[.,]\\d++");
    String digits = scientific ? quantity.group(2).replace(',', '.') : withPoint(quantity.group(2));
    return quantity.group(1).replace("+", "") + digits + exponent;
  }

  private String withPoint(String digits) {
    if (CharMatcher.inRange('0', '9').matchesAllOf(digits)) {
      return digits;
    }
    boolean comma = fits(WITH_COMMA, digits);
    boolean point = fits(WITH_POINT, digits);
    if (!comma && !point) {
      throw new InvalidInputException(Entry.quote(digits) + " is not a number");
    }
    if (comma && point && CharMatcher.anyOf(".,").matchesAnyOf(digits)) {
      if (decimalComma.isEmpty() && (digits.contains(",") || pointIsDoubtful)) {
        throw new InvalidInputException(
            String.format(
                "'%s' may be %s or a decimal; write it so, or as %s0",
                digits, digits.replaceAll("[.,]", ""), digits));
      }
      comma = decimalComma.orElse(false);
    }
    return CharMatcher.anyOf(comma ? ". '’" : ", '’").removeFrom(digits).replace(',', '.');
  }

  /** In capitals, only {@code MB/S} leaves a doubt between bits and bytes. */
  private static String unit(Matcher quantity, String fallback) {
    String unit = quantity.group(4) == null ? fallback : quantity.group(4);
    return unit.contains("BIT") ? unit.toLowerCase(Locale.ROOT) : unit;
  }

  private static Optional<Matcher> quantity(String text) {
    if (text.length() > LONGEST) {
      return Optional.empty();
    }
    String plain = Normalizer.normalize(text, Normalizer.Form.NFKC).replace('−', '-');
    return Optional.of(QUANTITY.matcher(plain)).filter(Matcher::matches);
  }

  private static boolean fits(Pattern grammar, String digits) {
    return grammar.matcher(digits).matches();
  }

  /** Digits come in threes, or in twos before the last three, as in India. */
  private static Pattern grammar(String mark, String group) {
    return Pattern.compile(
        String.format(
            "(\\d*|[1-9]\\d{0,2}([%2$s '’]\\d{3})+|[1-9]\\d?(%2$s\\d\\d)+%2$s\\d{3})(%1$s\\d*)?",
            mark, group));
  }
}
