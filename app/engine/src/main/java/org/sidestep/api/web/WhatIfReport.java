package org.sidestep.api.web;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.TopologyAnswer;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.api.answer.WhatIfAnswer.Scenario;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.whatif.Impact;
import org.sidestep.engine.whatif.Question;
import org.sidestep.engine.whatif.WhatIf;

/** Gathers a what-if report, in the form that {@code page/types.d.ts} describes. */
public final class WhatIfReport {
  private final List<ComparedScheme> schemes = new ArrayList<>();
  private final ReportSubject subject;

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
    ImmutableList<Scenario> failures = ImmutableList.of();
    List<Failure> worst = worst(answer);
    if (!worst.isEmpty()) {
      Question.Builder named = alike(answer.question()).failures(worst);
      answer.question().replanning().ifPresent(named::replanning);
      failures = WhatIfAnswer.of(again.apply(named.build())).failures();
    }
    WhatIfAnswer all = WhatIfAnswer.of(answer);
    ReportResult result =
        new AutoValue_WhatIfReport_ReportResult(
            all.moment(),
            all.protect(),
            all.growth(),
            all.demands(),
            all.traffic(),
            all.maxUtilization(),
            all.peakUtilization(),
            all.unknownCapacity(),
            all.normal(),
            failures);
    subject =
        new AutoValue_WhatIfReport_ReportSubject(
            title,
            answer.failures().size(),
            ImmutableList.copyOf(warnings),
            TopologyAnswer.of(fabric),
            result);
  }

  /** A question with the same growth and the same limit. */
  public static Question.Builder alike(Question question) {
    Question.Builder alike = Question.builder().growth(question.growth());
    question.maxUtilization().ifPresent(alike::maxUtilization);
    return alike;
  }

  /** Adds a scheme to the comparison. The first must be the one that the report is on. */
  public void compare(String scheme, WhatIf answer, Optional<String> note) {
    SchemeFigures figures =
        new AutoValue_WhatIfReport_SchemeFigures(
            answer.normal().peakUtilization(),
            answer.peakUtilization(),
            answer.byPeak().stream().findFirst().map(worst -> worst.failure().name()),
            answer.failures().stream().filter(f -> f.overloadedCount() > 0).count(),
            answer.byLoss().size(),
            answer.failures().stream().mapToDouble(Impact::maxStretch).max().orElse(1),
            WhatIfAnswer.of(answer).worstLoads());
    schemes.add(new AutoValue_WhatIfReport_ComparedScheme(scheme, note, Optional.of(figures)));
  }

  /** Says why a scheme is not compared. */
  public void omit(String scheme, String cause) {
    schemes.add(
        new AutoValue_WhatIfReport_ComparedScheme(
            scheme, Optional.of("left out, as " + cause), Optional.empty()));
  }

  /** One file, which needs no other. */
  public String html() {
    return ReportPage.of(
        new AutoValue_WhatIfReport_ReportData(ImmutableList.copyOf(schemes), subject));
  }

  /** Those that lose most, then those that fill a link most. Named failures are all kept. */
  private static List<Failure> worst(WhatIf answer) {
    long most = answer.swept().isPresent() ? Impact.LISTED : Long.MAX_VALUE;
    return Stream.concat(answer.byLoss().stream().limit(most), answer.byPeak().stream().limit(most))
        .map(Impact::failure)
        .distinct()
        .collect(toImmutableList());
  }

  @AutoValue
  abstract static class ReportData implements Answer {
    abstract ImmutableList<ComparedScheme> schemes();

    @JsonUnwrapped
    abstract ReportSubject subject();
  }

  @AutoValue
  abstract static class ReportSubject implements Answer {
    abstract String title();

    abstract int examined();

    abstract ImmutableList<String> warnings();

    abstract TopologyAnswer topology();

    abstract ReportResult result();
  }

  /** What the page shows of a {@link WhatIfAnswer}, with the worst failures only. */
  @AutoValue
  abstract static class ReportResult implements Answer {
    abstract String moment();

    abstract String protect();

    abstract double growth();

    abstract long demands();

    abstract double traffic();

    abstract Optional<Double> maxUtilization();

    abstract Optional<Double> peakUtilization();

    abstract ImmutableList<String> unknownCapacity();

    abstract Scenario normal();

    abstract ImmutableList<Scenario> failures();
  }

  @AutoValue
  abstract static class ComparedScheme implements Answer {
    abstract String name();

    abstract Optional<String> note();

    @JsonInclude(NON_ABSENT)
    abstract Optional<SchemeFigures> figures();
  }

  @AutoValue
  abstract static class SchemeFigures implements Answer {
    abstract Optional<Double> normalPeak();

    abstract Optional<Double> worstPeak();

    abstract Optional<String> worstFailure();

    abstract long overloading();

    abstract int losing();

    abstract double maxStretch();

    abstract ImmutableList<WhatIfAnswer.WorstLoad> worstLoads();
  }
}
