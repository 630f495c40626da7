package org.sidestep.cli;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.answer.TraceAnswer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Asks a controller what becomes of one packet. */
@Command(
    name = "trace",
    description = "Follow a packet through the rules that the switches report.")
final class TraceCommand extends LiveCommand {
  @Parameters(
      index = "0",
      paramLabel = "FROM",
      description = "A host's MAC or IP address, or a switch.")
  private @Nullable String from;

  @Parameters(
      index = "1",
      paramLabel = "TO",
      description = "The same, any MAC address, or 'broadcast'.")
  private @Nullable String to;

  @Option(
      names = "--fail",
      paramLabel = "WHAT",
      description = "Take this link, node:NAME or srlg:NAME as down. Repeatable.")
  private List<String> failed = new ArrayList<>();

  @Option(names = "--vlan", paramLabel = "VID", description = "The VLAN id of the host's own tag.")
  private @Nullable Integer vlan;

  @Option(names = "--pcp", paramLabel = "N", description = "The priority of the host's own tag.")
  private @Nullable Integer pcp;

  @Option(
      names = "--protocol",
      paramLabel = "NAME",
      description = "tcp, udp (default), tcp6 or udp6.")
  private @Nullable String protocol;

  @Option(names = "--source-port", paramLabel = "N", description = "Its source port (default: 0).")
  private @Nullable Integer sourcePort;

  @Option(
      names = "--destination-port",
      paramLabel = "N",
      description = "Its destination port (default: 0).")
  private @Nullable Integer destinationPort;

  TraceCommand(Terminal terminal) {
    super(terminal, "trace", TraceAnswer.class);
  }

  @Override
  QueryString query() {
    QueryString query =
        new QueryString().add("from", from).add("to", to).add("vlan", vlan).add("pcp", pcp);
    query
        .add("protocol", protocol)
        .add("sourcePort", sourcePort)
        .add("destinationPort", destinationPort);
    failed.forEach(link -> query.add("fail", link));
    return query;
  }
}
