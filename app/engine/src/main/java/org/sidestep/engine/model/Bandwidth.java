package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import com.google.common.base.Strings;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A positive rate in bit/s. */
@AutoValue
public abstract class Bandwidth {
  private static final String PREFIXES = "kmgt";
  private static final Pattern RATE =
      Pattern.compile(
          "(\\d+(?:\\.\\d*)?|\\.\\d+)([eE][+-]?\\d{1,3})?\\s*([kKmMgGtT]?)"
              + "(?:b|bps|BPS|b/s|[bB]its?(?:/s(?:ec)?)?)?");

  public abstract double bitsPerSecond();

  /** Refuses a rate that is not positive and finite. */
  public static Bandwidth ofBitsPerSecond(double rate) {
    if (!(rate > 0) || Double.isInfinite(rate)) {
      throw new InvalidInputException("a rate must be positive and finite, not " + rate);
    }
    return new AutoValue_Bandwidth(rate);
  }

  /** Reads {@code 1e7}, {@code 10M} or {@code 2.5 Gbps}. Bytes ({@code MB/s}) are refused. */
  public static Bandwidth parse(String text) {
    Matcher rate = RATE.matcher(text.strip());
    if (!rate.matches()) {
      throw new InvalidInputException(
          "'" + text + "' is not a rate; give bit/s, as in 10M or 2.5 Gbps");
    }
    String prefix = rate.group(3).toLowerCase(Locale.ROOT);
    int exponent = prefix.isEmpty() ? 0 : 3 * (PREFIXES.indexOf(prefix) + 1);
    BigDecimal number = new BigDecimal(rate.group(1) + Strings.nullToEmpty(rate.group(2)));
    return ofBitsPerSecond(number.scaleByPowerOfTen(exponent).doubleValue());
  }

  @Override
  public final String toString() {
    String[] units = {"b/s", "kb/s", "Mb/s", "Gb/s", "Tb/s"};
    BigDecimal number = new BigDecimal(bitsPerSecond(), new MathContext(4));
    int unit = Math.max(0, Math.min(4, (number.precision() - number.scale() - 1) / 3));
    return number.movePointLeft(3 * unit).stripTrailingZeros().toPlainString() + " " + units[unit];
  }
}
