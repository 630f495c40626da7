package org.sidestep.cli.bench;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.text.Table;

/** A benchmark's figures. Some have a target, and the others show where those come from. */
@JsonPropertyOrder({"met", "figures"})
public final class BenchmarkReport {
  @JsonProperty final List<Measurement> figures = new ArrayList<>();
  @JsonProperty private boolean met = true;

  BenchmarkReport() {}

  BenchmarkReport add(String measure, double value, String unit) {
    figures.add(new Measurement(measure, value, unit));
    return this;
  }

  BenchmarkReport addAtMost(String measure, double value, String unit, double target) {
    return addJudged(measure, value, unit, target, value <= target);
  }

  BenchmarkReport addAtLeast(String measure, double value, String unit, double target) {
    addJudged(measure, value, unit, target, value >= target);
    last().atLeast = true;
    return this;
  }

  /** A value that is not finite stands for one that could not be had. */
  BenchmarkReport addJudged(
      String measure, double value, String unit, double target, boolean isMet) {
    add(measure, value, unit);
    last().target = target;
    last().met = isMet;
    met &= isMet;
    return this;
  }

  private Measurement last() {
    return figures.get(figures.size() - 1);
  }

  public boolean met() {
    return met;
  }

  /** Adds rows of five cells: the name, the measure, the figure, its target and the verdict. */
  public void addRows(String name, Table table) {
    for (Measurement figure : figures) {
      String bound = figure.atLeast == null ? "at most " : "at least ";
      table.add(
          name,
          figure.measure,
          figure.quantity(figure.value),
          figure.target == null ? "" : bound + figure.quantity(figure.target),
          figure.met == null ? "" : figure.met ? "met" : "missed");
    }
  }

  /** One figure. Without a target, its last three members are left out. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  static final class Measurement {
    @JsonProperty final String measure;
    @JsonProperty @JsonInclude final @Nullable Double value;
    @JsonProperty final String unit;
    @JsonProperty @Nullable Double target;
    @JsonProperty @Nullable Boolean atLeast;
    @JsonProperty @Nullable Boolean met;

    Measurement(
        @JsonProperty("measure") String measure,
        @JsonProperty("value") @Nullable Double value,
        @JsonProperty("unit") String unit) {
      this.measure = measure;
      this.value = value != null && Double.isFinite(value) ? value : null;
      this.unit = unit;
    }

    private String quantity(@Nullable Double number) {
      if (number == null) {
        return "none";
      }
      BigDecimal rounded = BigDecimal.valueOf(number).round(new MathContext(3));
      return (rounded.stripTrailingZeros().toPlainString() + " " + unit).strip();
    }
  }
}
