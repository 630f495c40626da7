package org.sidestep.onos.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Completes the name of a switch. */
@Service
public final class NodeCompleter extends ApiCompleter {
  public NodeCompleter() {
    super("status");
  }

  @Override
  Stream<JsonNode> pick(JsonNode status) {
    return column(status.path("switches"), "id");
  }
}
