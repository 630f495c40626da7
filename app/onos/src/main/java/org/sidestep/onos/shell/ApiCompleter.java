package org.sidestep.onos.shell;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.onosproject.cli.AbstractChoicesCompleter;
import org.onosproject.cli.AbstractShellCommand;
import org.sidestep.api.text.Text;
import org.sidestep.onos.SidestepService;

/** Offers the strings at some places in the answer of one route. */
abstract class ApiCompleter extends AbstractChoicesCompleter {
  private final String route;

  ApiCompleter(String route) {
    this.route = route;
  }

  abstract Stream<JsonNode> pick(JsonNode answer);

  @Override
  protected final List<String> choices() {
    JsonNode answer = AbstractShellCommand.get(SidestepService.class).get(route, Map.of()).body();
    return pick(answer).map(name -> Text.printable(name.asText())).collect(toImmutableList());
  }

  /** One member of each element of a list. */
  static Stream<JsonNode> column(JsonNode list, String member) {
    return Streams.stream(list).map(element -> element.path(member));
  }
}
