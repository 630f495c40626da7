package org.sidestep.api.web;

import com.google.common.escape.Escaper;
import com.google.common.escape.Escapers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.sidestep.engine.control.Histogram;
import org.sidestep.engine.model.Durations;

/** Prometheus's text format. Samples may be added in any order, and come out by family. */
final class Exposition {
  private static final Escaper LABEL =
      Escapers.builder()
          .addEscape('\\', "\\\\")
          .addEscape('"', "\\\"")
          .addEscape('\n', "\\n")
          .build();

  private final Map<String, Family> families = new LinkedHashMap<>();

  Family gauge(String name, String help) {
    return family(name, "gauge", help);
  }

  Family counter(String name, String help) {
    return family(name + "_total", "counter", help);
  }

  Family histogram(String name, String help) {
    return family(name, "histogram", help);
  }

  private Family family(String name, String type, String help) {
    return families.computeIfAbsent("sidestep_" + name, full -> new Family(full, type, help));
  }

  String text() {
    StringBuilder text = new StringBuilder();
    families.values().forEach(family -> text.append(family.lines));
    return text.toString();
  }

  private static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  /** The samples of one name. Labels are given as a name, its value, the next name, and so on. */
  static final class Family {
    private final String name;
    private final StringBuilder lines;

    private Family(String name, String type, String help) {
      this.name = name;
      lines =
          new StringBuilder(
              String.format("# HELP %1$s %2$s\n# TYPE %1$s %3$s\n", name, help, type));
    }

    /** Leaves out a value that is not a number, which stands for unknown. */
    void add(double value, String... labels) {
      line(name, value, List.of(labels));
    }

    void add(Histogram times, String... labels) {
      times.atMost().forEach((bound, n) -> bucket(plain(Durations.seconds(bound)), n, labels));
      bucket("+Inf", times.count(), labels);
      line(name + "_sum", Durations.seconds(times.sum()), List.of(labels));
      line(name + "_count", (double) times.count(), List.of(labels));
    }

    private void bucket(String bound, long count, String... labels) {
      List<String> all = new ArrayList<>(List.of(labels));
      all.addAll(List.of("le", bound));
      line(name + "_bucket", (double) count, all);
    }

    private void line(String series, double value, List<String> labels) {
      if (Double.isFinite(value)) {
        StringJoiner pairs = new StringJoiner(",", "{", "}").setEmptyValue("");
        for (int i = 0; i < labels.size(); i += 2) {
          pairs.add(labels.get(i) + "=\"" + LABEL.escape(labels.get(i + 1)) + "\"");
        }
        lines.append(series).append(pairs).append(' ').append(plain(value)).append('\n');
      }
    }
  }
}
