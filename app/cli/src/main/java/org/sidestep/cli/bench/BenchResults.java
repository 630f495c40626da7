package org.sidestep.cli.bench;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sidestep.cli.bench.BenchmarkReport.Measurement;

/** The JSON of {@code sidestep bench}: each benchmark's figures, or why it could not run. */
public final class BenchResults {
  @JsonProperty final List<NamedReport> benchmarks = new ArrayList<>();

  public void add(String name, BenchmarkReport report) {
    benchmarks.add(new NamedReport(name, report.met(), report.figures, null));
  }

  public void addError(String name, String error) {
    benchmarks.add(new NamedReport(name, false, null, error));
  }

  @JsonProperty
  boolean met() {
    return benchmarks.stream().allMatch(benchmark -> benchmark.met);
  }

  @JsonInclude(JsonInclude.Include.NON_NULL)
  static final class NamedReport {
    @JsonProperty final String name;
    @JsonProperty final boolean met;
    @JsonProperty final @Nullable List<Measurement> figures;
    @JsonProperty final @Nullable String error;

    NamedReport(
        String name, boolean met, @Nullable List<Measurement> figures, @Nullable String error) {
      this.name = name;
      this.met = met;
      this.figures = figures;
      this.error = error;
    }
  }
}
