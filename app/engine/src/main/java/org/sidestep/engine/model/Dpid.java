package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import com.google.common.base.Strings;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The OpenFlow datapath id of a switch. */
@AutoValue
public abstract class Dpid implements Comparable<Dpid> {
  private static final Pattern HEX = Pattern.compile("(?i)(?:of:|0x)?([0-9a-f][0-9a-f:]*)");

  public abstract long value();

  public static Dpid of(long value) {
    return new AutoValue_Dpid(value);
  }

  /** Reads hexadecimal digits, with or without colons or a leading {@code of:} or {@code 0x}. */
  public static Dpid parse(String text) {
    Matcher hex = HEX.matcher(text.strip());
    String digits = hex.matches() ? hex.group(1).replace(":", "") : "";
    if (digits.isEmpty() || digits.length() > 16) {
      throw new InvalidInputException(
          "'" + text + "' is not a datapath id; give up to 16 hexadecimal digits");
    }
    return of(Long.parseUnsignedLong(digits, 16));
  }

  /** The name that ONOS gives the switch, and ours where nothing else names it. */
  public final String uri() {
    return "of:" + this;
  }

  @Override
  public final int compareTo(Dpid other) {
    return Long.compareUnsigned(value(), other.value());
  }

  @Override
  public final String toString() {
    return Strings.padStart(Long.toHexString(value()), 16, '0');
  }
}
