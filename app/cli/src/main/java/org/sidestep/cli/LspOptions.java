package org.sidestep.cli;

import org.jspecify.annotations.Nullable;
import org.sidestep.api.SpecFlags;
import picocli.CommandLine.Option;

/** An option for each member of an LSP. The controller judges the values. */
final class LspOptions {
  @Option(names = "--from", paramLabel = "PREFIX", description = SpecFlags.FROM)
  private @Nullable String from;

  @Option(names = "--to", paramLabel = "PREFIX", description = SpecFlags.TO)
  private @Nullable String to;

  @Option(names = "--bandwidth", paramLabel = "RATE", description = SpecFlags.BANDWIDTH)
  private @Nullable String bandwidth;

  @Option(names = "--best-effort", description = SpecFlags.BEST_EFFORT)
  private boolean bestEffort;

  @Option(names = "--delay", paramLabel = "TIME", description = SpecFlags.DELAY)
  private @Nullable String delay;

  @Option(names = "--burst", paramLabel = "BYTES", description = SpecFlags.BURST)
  private @Nullable String burst;

  @Option(names = "--mtu", paramLabel = "BYTES", description = SpecFlags.MTU)
  private @Nullable String mtu;

  @Option(names = "--protocol", paramLabel = "PROTOCOL", description = SpecFlags.PROTOCOL)
  private @Nullable String protocol;

  @Option(names = "--source-port", paramLabel = "PORT", description = SpecFlags.SOURCE_PORT)
  private @Nullable String sourcePort;

  @Option(
      names = "--destination-port",
      paramLabel = "PORT",
      description = SpecFlags.DESTINATION_PORT)
  private @Nullable String destinationPort;

  @Option(names = "--dscp", paramLabel = "N", description = SpecFlags.DSCP)
  private @Nullable String dscp;

  @Option(names = "--ingress", paramLabel = "PLACE", description = SpecFlags.INGRESS)
  private @Nullable String ingress;

  @Option(names = "--egress", paramLabel = "PLACE", description = SpecFlags.EGRESS)
  private @Nullable String egress;

  @Option(names = "--two-way", description = SpecFlags.TWO_WAY)
  private boolean twoWay;

  @Option(names = "--protection", paramLabel = "KIND", description = SpecFlags.PROTECTION)
  private @Nullable String protection;

  SpecFlags spec() {
    return new SpecFlags()
        .put("from", from)
        .put("to", to)
        .put("bandwidth", bandwidth)
        .put("bestEffort", bestEffort)
        .put("delay", delay)
        .put("burst", burst)
        .put("mtu", mtu)
        .put("protocol", protocol)
        .put("sourcePort", sourcePort)
        .put("destinationPort", destinationPort)
        .put("dscp", dscp)
        .put("ingress", ingress)
        .put("egress", egress)
        .put("twoWay", twoWay)
        .put("protection", protection);
  }
}
