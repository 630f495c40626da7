package org.sidestep.onos.shell;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.onosproject.cli.AbstractChoicesCompleter;
import org.onosproject.cli.AbstractShellCommand;
import org.sidestep.api.Api;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.text.Text;
import org.sidestep.onos.SidestepService;

/** Offers names from the answer of one route, and none if the route gives an error. */
abstract class ApiCompleter<T extends Answer> extends AbstractChoicesCompleter {
  private final String route;
  private final Class<T> type;

  ApiCompleter(String route, Class<T> type) {
    this.route = route;
    this.type = type;
  }

  abstract Stream<String> pick(T answer);

  @Override
  protected final List<String> choices() {
    Api.Reply reply = AbstractShellCommand.get(SidestepService.class).get(route, Map.of());
    return reply.isOk()
        ? pick(reply.as(type)).map(Text::printable).collect(toImmutableList())
        : List.of();
  }
}
