package org.sidestep.api.web;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sidestep.api.Json;
import org.sidestep.api.WhatIfJson;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.whatif.Impact;
import org.sidestep.engine.whatif.Question;
import org.sidestep.engine.whatif.WhatIf;

/** Gathers a what-if report, in the form that {@code page/types.d.ts} describes. */
public final class WhatIfReport {
  private final ObjectNode json = JsonNodeFactory.instance.objectNode();
  private final ArrayNode schemes = json.putArray("schemes");

  /**
   * Starts the report on an answer.
   *
   * @param again asks about the same tables and traffic, since a sweep keeps no failure's loads
   */
  public WhatIfReport(
      String title,
      List<String> warnings,
      Fabric fabric,
      WhatIf answer,
      Function<Question, WhatIf> again) {
    json.put("title", title).put("examined", answer.failures().size());
    warnings.forEach(json.putArray("warnings")::add);
    json.set("topology", Json.topology(fabric));
    ObjectNode result =
        WhatIfJson.of(answer)
            .retain(
                "moment",
                "protect",
                "growth",
                "demands",
                "traffic",
                "maxUtilization",
                "peakUtilization",
                "unknownCapacity",
                "normal");
    json.set("result", result);
    ArrayNode failures = result.putArray("failures");
    List<Failure> worst = worst(answer);
    if (!worst.isEmpty()) {
      Question.Builder named = alike(answer.question()).failures(worst);
      answer.question().replanning().ifPresent(named::replanning);
      WhatIfJson.of(again.apply(named.build())).path("failures").forEach(failures::add);
    }
  }

  /** A question with the same growth and the same limit. */
  public static Question.Builder alike(Question question) {
    Question.Builder alike = Question.builder().growth(question.growth());
    question.maxUtilization().ifPresent(alike::maxUtilization);
    return alike;
  }

  /** Adds a scheme to the comparison. The first must be the one that the report is on. */
  public void compare(String scheme, WhatIf answer, Optional<String> note) {
    schemes
        .addObject()
        .put("name", scheme)
        .put("note", note.orElse(null))
        .putObject("figures")
        .put("normalPeak", answer.normal().peakUtilization().orElse(null))
        .put("worstPeak", answer.peakUtilization().orElse(null))
        .put(
            "worstFailure",
            answer.byPeak().stream().findFirst().map(worst -> worst.failure().name()).orElse(null))
        .put("overloading", answer.failures().stream().filter(f -> f.overloadedCount() > 0).count())
        .put("losing", answer.byLoss().size())
        .put(
            "maxStretch",
            answer.failures().stream().mapToDouble(Impact::maxStretch).max().orElse(1))
        .set("worstLoads", WhatIfJson.of(answer).get("worstLoads"));
  }

  /** Says why a scheme is not compared. */
  public void omit(String scheme, String cause) {
    schemes.addObject().put("name", scheme).put("note", "left out, as " + cause);
  }

  /** One file, which needs no other. */
  public String html() {
    return ReportPage.of(json);
  }

  /** Those that lose most, then those that fill a link most. Named failures are all kept. */
  private static List<Failure> worst(WhatIf answer) {
    long most = answer.swept().isPresent() ? Impact.LISTED : Long.MAX_VALUE;
    return Stream.concat(answer.byLoss().stream().limit(most), answer.byPeak().stream().limit(most))
        .map(Impact::failure)
        .distinct()
        .collect(toImmutableList());
  }
}
