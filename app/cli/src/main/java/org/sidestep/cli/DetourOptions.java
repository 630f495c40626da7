package org.sidestep.cli;

import org.jspecify.annotations.Nullable;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.model.Durations;
import picocli.CommandLine.Option;

/** The settings of congestion detours. */
final class DetourOptions {
  @Option(
      names = "--detours",
      paramLabel = "MODE",
      description = "Where congestion detours may start: off, on-failure or always (default).")
  private @Nullable String mode;

  @Option(
      names = "--overload",
      paramLabel = "LOAD",
      description = "The offered load at which flows leave a link (default: 95%%).")
  private @Nullable String overload;

  @Option(
      names = "--target-load",
      paramLabel = "LOAD",
      description = "The load that they bring it down to, and return up to (default: 85%%).")
  private @Nullable String target;

  @Option(
      names = "--poll-period",
      paramLabel = "TIME",
      description = "How often counters are read (default: 250ms).")
  private @Nullable String pollPeriod;

  @Option(
      names = "--hold-down",
      paramLabel = "TIME",
      description = "How long a link must have had room before flows return (default: 3s).")
  private @Nullable String holdDown;

  @Option(
      names = "--quiet-time",
      paramLabel = "TIME",
      description = "How long on-failure detours may outlast the failure (default: 5s).")
  private @Nullable String quietTime;

  @Option(
      names = "--detour-limit",
      paramLabel = "N",
      description = "Congestion detours per packet, from 1 to 3 (default: 3).")
  private @Nullable Integer limit;

  DetourSettings settings() {
    DetourSettings.Builder settings = DetourSettings.builder();
    Values.parse("--detours", mode, DetourSettings.Mode::parse).ifPresent(settings::mode);
    Values.parse("--overload", overload, DetourSettings::parseThreshold)
        .ifPresent(settings::overload);
    Values.parse("--target-load", target, DetourSettings::parseThreshold)
        .ifPresent(settings::target);
    Values.parse("--poll-period", pollPeriod, Durations::parse).ifPresent(settings::pollPeriod);
    Values.parse("--hold-down", holdDown, Durations::parse).ifPresent(settings::holdDown);
    Values.parse("--quiet-time", quietTime, Durations::parse).ifPresent(settings::quietTime);
    if (limit != null) {
      settings.limit(limit);
    }
    return settings.build();
  }
}
