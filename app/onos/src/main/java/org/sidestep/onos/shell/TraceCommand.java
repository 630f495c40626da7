package org.sidestep.onos.shell;

import java.util.List;
import java.util.function.BiConsumer;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.TraceAnswer;

/** {@code sidestep-trace}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-trace",
    description = "Follows a packet through the rules that the switches report")
public final class TraceCommand extends ApiCommand {
  @Argument(
      index = 0,
      name = "from",
      required = true,
      description = "A host's MAC or IP address, or a switch")
  @Completion(EndpointCompleter.class)
  private @Nullable String from;

  @Argument(
      index = 1,
      name = "to",
      required = true,
      description = "The same, any other MAC address, or broadcast")
  @Completion(EndpointCompleter.class)
  private @Nullable String to;

  @Option(
      name = "--fail",
      multiValued = true,
      description = "A link, node:NAME or srlg:NAME to take as down; may be repeated")
  @Completion(LinkCompleter.class)
  private @Nullable List<String> fail;

  @Option(name = "--vlan", description = "The VID of the host's own tag")
  private @Nullable String vlan;

  @Option(name = "--pcp", description = "The priority of the host's own tag")
  private @Nullable String pcp;

  @Option(name = "--protocol", description = "tcp, udp, tcp6 or udp6")
  @Completion(
      value = StringsCompleter.class,
      values = {"tcp", "udp", "tcp6", "udp6"})
  private @Nullable String protocol;

  @Option(name = "--source-port", description = "The TCP or UDP source port")
  private @Nullable String sourcePort;

  @Option(name = "--destination-port", description = "The TCP or UDP destination port")
  private @Nullable String destinationPort;

  public TraceCommand() {
    super("trace", TraceAnswer.class);
  }

  @Override
  void parameters(BiConsumer<String, @Nullable Object> parameter) {
    parameter.accept("from", from);
    parameter.accept("to", to);
    parameter.accept("fail", fail);
    parameter.accept("vlan", vlan);
    parameter.accept("pcp", pcp);
    parameter.accept("protocol", protocol);
    parameter.accept("sourcePort", sourcePort);
    parameter.accept("destinationPort", destinationPort);
  }
}
