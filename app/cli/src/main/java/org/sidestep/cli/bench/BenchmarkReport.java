package org.sidestep.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.MathContext;
import org.sidestep.api.text.Table;

/** A benchmark's figures. Some have a target, and the others show where those come from. */
public final class BenchmarkReport {
  private final ArrayNode figures = JsonNodeFactory.instance.arrayNode();
  private boolean met = true;

  BenchmarkReport() {}

  /** Reads what {@link #json} gave. */
  static BenchmarkReport of(JsonNode json) {
    BenchmarkReport report = new BenchmarkReport();
    json.required("figures").forEach(report.figures::add);
    report.met = json.required("met").asBoolean();
    return report;
  }

  BenchmarkReport add(String measure, double value, String unit) {
    figure(measure, value, unit);
    return this;
  }

  BenchmarkReport addAtMost(String measure, double value, String unit, double target) {
    return addJudged(measure, value, unit, target, value <= target);
  }

  BenchmarkReport addAtLeast(String measure, double value, String unit, double target) {
    figure(measure, value, unit)
        .put("target", target)
        .put("atLeast", true)
        .put("met", value >= target);
    met &= value >= target;
    return this;
  }

  /** A value that is not finite stands for one that could not be had. */
  BenchmarkReport addJudged(
      String measure, double value, String unit, double target, boolean isMet) {
    figure(measure, value, unit).put("target", target).put("met", isMet);
    met &= isMet;
    return this;
  }

  public boolean met() {
    return met;
  }

  public ObjectNode json() {
    return JsonNodeFactory.instance.objectNode().put("met", met).set("figures", figures);
  }

  /** Adds rows of five cells: the name, the measure, the figure, its target and the verdict. */
  public void addRows(String name, Table table) {
    for (JsonNode figure : figures) {
      boolean judged = figure.has("target");
      table.add(
          name,
          figure.path("measure").asText(),
          quantity(figure, "value"),
          judged
              ? (figure.has("atLeast") ? "at least " : "at most ") + quantity(figure, "target")
              : "",
          judged ? (figure.path("met").asBoolean() ? "met" : "missed") : "");
    }
  }

  private ObjectNode figure(String measure, double value, String unit) {
    return figures
        .addObject()
        .put("measure", measure)
        .put("value", Double.isFinite(value) ? Double.valueOf(value) : null)
        .put("unit", unit);
  }

  private static String quantity(JsonNode figure, String member) {
    if (figure.path(member).isNull()) {
      return "none";
    }
    BigDecimal number = figure.path(member).decimalValue().round(new MathContext(3));
    return (number.stripTrailingZeros().toPlainString() + " " + figure.path("unit").asText())
        .strip();
  }
}
