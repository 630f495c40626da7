package org.sidestep.onos.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Completes a link, or a switch that has one. */
@Service
public final class DrainCompleter extends ApiCompleter {
  public DrainCompleter() {
    super("links");
  }

  @Override
  Stream<JsonNode> pick(JsonNode links) {
    return Stream.of("id", "source", "target")
        .flatMap(member -> column(links.path("links"), member))
        .distinct();
  }
}
