package org.sidestep.onos.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Completes the id of a link. */
@Service
public final class LinkCompleter extends ApiCompleter {
  public LinkCompleter() {
    super("links");
  }

  @Override
  Stream<JsonNode> pick(JsonNode links) {
    return column(links.path("links"), "id");
  }
}
