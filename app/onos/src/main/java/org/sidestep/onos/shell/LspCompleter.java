package org.sidestep.onos.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Completes the name of an LSP. */
@Service
public final class LspCompleter extends ApiCompleter {
  public LspCompleter() {
    super("lsps");
  }

  @Override
  Stream<JsonNode> pick(JsonNode lsps) {
    return column(lsps.path("lsps"), "name");
  }
}
