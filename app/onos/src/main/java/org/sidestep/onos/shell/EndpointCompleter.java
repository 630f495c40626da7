package org.sidestep.onos.shell;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Completes an end of a trace: a switch, or an address of a host. */
@Service
public final class EndpointCompleter extends ApiCompleter {
  public EndpointCompleter() {
    super("status");
  }

  @Override
  Stream<JsonNode> pick(JsonNode status) {
    return Streams.concat(
        column(status.path("switches"), "id"),
        column(status.path("hosts"), "mac"),
        column(status.path("hosts"), "addresses").flatMap(Streams::stream));
  }
}
