package org.sidestep.planner.read;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.engine.model.Bandwidth;

/** The Topology Zoo's link speeds, many of which exist only as the legend of a map. */
final class ZooSpeeds {
  private static final double OC_1 = 51.84e6;
  private static final String NUMBER = "\\d{1,6}(?:\\.\\d{1,6})?";
  private static final String TIMES = "(?:(?<before>[1-9]\\d{0,2}) ?[x*] ?)?";
  private static final String END = "(?: ?[x*] ?(?<after>[1-9]\\d{0,2}))?(?![a-z\\d])";

  private static final Pattern RATE =
      Pattern.compile(
          "(?i)(?<![\\w.,])"
              + TIMES
              + ("(?<rate>" + NUMBER + ")(?: ?[-/] ?" + NUMBER + ")? ?(?<prefix>[kmgt])")
              + "(?:bps|bits?|b?e|ige|b)?"
              + END);
  private static final Pattern CARRIER =
      Pattern.compile(
          "(?i)\\b"
              + TIMES
              + "(?:(?<family>OC|STM)[- ]?(?<level>[1-9]\\d{0,2})c?"
              + "|(?<name>DS-?[13]|T[123]|E[13]|GigE|GbE|GE|FE))"
              + END);
  private static final ImmutableMap<String, Double> NAMED =
      ImmutableMap.<String, Double>builder()
          .putAll(Map.of("t1", 1.544e6, "ds1", 1.544e6, "t2", 6.312e6))
          .putAll(Map.of("t3", 44.736e6, "ds3", 44.736e6, "e1", 2.048e6, "e3", 34.368e6))
          .putAll(Map.of("fe", 1e8, "ge", 1e9, "gbe", 1e9, "gige", 1e9))
          .buildOrThrow();

  private ZooSpeeds() {}

  /** The Zoo's own figure where it gives one, else what the edge's texts say. */
  static Optional<Bandwidth> of(Entry edge) {
    return edge.get("LinkSpeedRaw", Entry::number)
        .filter(rate -> rate != 0)
        .flatMap(rate -> edge.get("LinkSpeedRaw", value -> Bandwidth.ofBitsPerSecond(rate)))
        .or(() -> inText(text(edge, "LinkSpeed") + text(edge, "LinkSpeedUnits")))
        .or(() -> inText(text(edge, "LinkLabel")))
        .or(() -> inText(text(edge, "LinkType")));
  }

  /**
   * The lowest rate in a text, or failing that its slowest carrier, such as {@code OC-192c}. A
   * bound counts as its figure, and {@code GB/s} as bits, which is what such maps mean.
   */
  static Optional<Bandwidth> inText(String text) {
    return lowest(RATE.matcher(text), ZooSpeeds::rate)
        .or(() -> lowest(CARRIER.matcher(text), ZooSpeeds::carrier));
  }

  private static Optional<Bandwidth> lowest(Matcher found, ToDoubleFunction<Matcher> speed) {
    List<Double> rates = new ArrayList<>();
    while (found.find()) {
      rates.add(speed.applyAsDouble(found) * count(found, "before") * count(found, "after"));
    }
    return rates.stream()
        .filter(rate -> rate > 0)
        .min(Double::compare)
        .map(Bandwidth::ofBitsPerSecond);
  }

  private static double rate(Matcher found) {
    int exponent = 3 * ("kmgt".indexOf(Ascii.toLowerCase(found.group("prefix"))) + 1);
    return Double.parseDouble(found.group("rate") + "e" + exponent);
  }

  private static double carrier(Matcher found) {
    if (found.group("name") != null) {
      return requireNonNull(NAMED.get(Ascii.toLowerCase(found.group("name")).replace("-", "")));
    }
    return OC_1
        * count(found, "level")
        * (Ascii.equalsIgnoreCase(found.group("family"), "OC") ? 1 : 3);
  }

  private static int count(Matcher found, String group) {
    return found.group(group) == null ? 1 : Integer.parseInt(found.group(group));
  }

  private static String text(Entry edge, String name) {
    return edge.get(name, Entry::text).orElse("");
  }
}
