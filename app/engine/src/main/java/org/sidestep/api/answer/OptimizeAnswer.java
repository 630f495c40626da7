package org.sidestep.api.answer;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static org.sidestep.api.answer.AnswerParts.hyphenated;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.Optional;
import org.sidestep.engine.balance.Score;
import org.sidestep.engine.control.preview.Optimization;
import org.sidestep.engine.control.preview.Preview;
import org.sidestep.engine.model.Demand;
import org.sidestep.engine.model.Failure;

/** The latest search for better tables, if there was one, and its preview once it has one. */
@AutoValue
public abstract class OptimizeAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract String state();

  @JsonUnwrapped
  public abstract Optional<SearchRun> search();

  @JsonUnwrapped
  public abstract Optional<SearchPreview> preview();

  public static OptimizeAnswer of(Optional<Optimization> latest, boolean durable) {
    return new AutoValue_OptimizeAnswer(
        latest.map(run -> hyphenated(run.state())).orElse("none"),
        latest.map(run -> SearchRun.of(run, durable)),
        latest.flatMap(Optimization::preview).map(SearchPreview::of));
  }

  /** What a search was given and how far it is. It has a cause if it ended without a preview. */
  @AutoValue
  public abstract static class SearchRun implements Answer {
    public abstract String id();

    public abstract double progress();

    public abstract Optional<String> cause();

    public abstract String scheme();

    public abstract String protect();

    public abstract String source();

    public abstract int demands();

    public abstract double traffic();

    public abstract boolean durable();

    @JsonInclude(NON_ABSENT)
    public abstract Optional<Boolean> installed();

    static SearchRun of(Optimization run, boolean durable) {
      return new AutoValue_OptimizeAnswer_SearchRun(
          run.id(),
          run.progress(),
          run.cause(),
          run.scheme().toString(),
          run.protection().toString(),
          run.measured() ? "measured" : "configured",
          run.demands().all().size(),
          run.demands().all().stream().mapToDouble(Demand::rate).sum(),
          durable,
          run.installed());
    }
  }

  /** The tables in force beside those that were found, and how many rules differ. */
  @AutoValue
  public abstract static class SearchPreview implements Answer {
    public abstract Peaks before();

    public abstract Peaks after();

    public abstract boolean improves();

    public abstract int rules();

    public abstract boolean complete();

    public abstract ImmutableList<String> assumptions();

    static SearchPreview of(Preview preview) {
      return new AutoValue_OptimizeAnswer_SearchPreview(
          Peaks.of(preview.before()),
          Peaks.of(preview.after()),
          preview.improves(),
          preview.rules(),
          preview.complete(),
          preview.assumptions());
    }
  }

  /** The objective of some tables, and the peaks that make it up. */
  @AutoValue
  public abstract static class Peaks implements Answer {
    public abstract double objective();

    public abstract double normalUtilization();

    public abstract double worstUtilization();

    public abstract Optional<String> worstFailure();

    static Peaks of(Score score) {
      return new AutoValue_OptimizeAnswer_Peaks(
          score.objective(),
          score.normalUtilization(),
          score.worstUtilization(),
          score.worstFailure().map(Failure::name));
    }
  }
}
