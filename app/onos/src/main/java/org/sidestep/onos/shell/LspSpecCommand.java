package org.sidestep.onos.shell;

import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.SpecFlags;
import org.sidestep.api.answer.LspAnswer;

/** A command with an option for each member of an LSP. */
abstract class LspSpecCommand extends ApiCommand {
  @Option(name = "--from", description = SpecFlags.FROM)
  private @Nullable String from;

  @Option(name = "--to", description = SpecFlags.TO)
  private @Nullable String to;

  @Option(name = "--bandwidth", description = SpecFlags.BANDWIDTH)
  private @Nullable String bandwidth;

  @Option(name = "--best-effort", description = SpecFlags.BEST_EFFORT)
  private boolean bestEffort;

  @Option(name = "--delay", description = SpecFlags.DELAY)
  private @Nullable String delay;

  @Option(name = "--burst", description = SpecFlags.BURST)
  private @Nullable String burst;

  @Option(name = "--mtu", description = SpecFlags.MTU)
  private @Nullable String mtu;

  @Option(name = "--protocol", description = SpecFlags.PROTOCOL)
  private @Nullable String protocol;

  @Option(name = "--source-port", description = SpecFlags.SOURCE_PORT)
  private @Nullable String sourcePort;

  @Option(name = "--destination-port", description = SpecFlags.DESTINATION_PORT)
  private @Nullable String destinationPort;

  @Option(name = "--dscp", description = SpecFlags.DSCP)
  private @Nullable String dscp;

  @Option(name = "--ingress", description = SpecFlags.INGRESS)
  @Completion(NodeCompleter.class)
  private @Nullable String ingress;

  @Option(name = "--egress", description = SpecFlags.EGRESS)
  @Completion(NodeCompleter.class)
  private @Nullable String egress;

  @Option(name = "--two-way", description = SpecFlags.TWO_WAY)
  private boolean twoWay;

  @Option(name = "--protection", description = SpecFlags.PROTECTION)
  private @Nullable String protection;

  LspSpecCommand() {
    super("lsps", LspAnswer.class);
  }

  final SpecFlags spec() {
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
