package org.sidestep.onos.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Completes what is drained. */
@Service
public final class UndrainCompleter extends ApiCompleter {
  public UndrainCompleter() {
    super("drains");
  }

  @Override
  Stream<JsonNode> pick(JsonNode drains) {
    return column(drains.path("drains"), "name");
  }
}
