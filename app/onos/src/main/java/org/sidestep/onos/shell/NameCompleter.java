package org.sidestep.onos.shell;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.onosproject.cli.AbstractChoicesCompleter;
import org.onosproject.cli.AbstractShellCommand;
import org.sidestep.api.Api;
import org.sidestep.api.Parameter.NameKind;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.DrainsAnswer;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.LspsAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.text.Text;
import org.sidestep.onos.SidestepService;

/** Offers the names of one kind. The build generates a subclass for each, as Karaf wants. */
abstract class NameCompleter extends AbstractChoicesCompleter {
  private final NameKind kind;

  NameCompleter(NameKind kind) {
    this.kind = kind;
  }

  @Override
  protected final List<String> choices() {
    return names().distinct().map(Text::printable).collect(toImmutableList());
  }

  private Stream<String> names() {
    switch (kind) {
      case SWITCH:
        return ask("status", StatusAnswer.class).flatMap(NameCompleter::switches);
      case ENDPOINT:
        return ask("status", StatusAnswer.class)
            .flatMap(status -> Stream.concat(switches(status), hosts(status)));
      case DRAIN:
        return ask("drains", DrainsAnswer.class)
            .flatMap(answer -> answer.drains().stream())
            .map(drain -> drain.name());
      case LSP:
        return ask("lsps", LspsAnswer.class)
            .flatMap(answer -> answer.lsps().stream())
            .map(lsp -> lsp.spec().name());
      default:
        return ask("links", LinksAnswer.class)
            .flatMap(answer -> answer.links().stream())
            .map(link -> link.details())
            .flatMap(
                link ->
                    kind == NameKind.LINK
                        ? Stream.of(link.id())
                        : Stream.of(link.id(), link.source(), link.target()));
    }
  }

  private static Stream<String> switches(StatusAnswer status) {
    return status.switches().stream().map(StatusAnswer.SwitchRow::id);
  }

  private static Stream<String> hosts(StatusAnswer status) {
    return status.hosts().stream()
        .flatMap(host -> Stream.concat(Stream.of(host.mac()), host.addresses().stream()));
  }

  /** The answer of a route, or nothing if it gives an error. */
  private static <T extends Answer> Stream<T> ask(String route, Class<T> type) {
    Api.Reply reply = AbstractShellCommand.get(SidestepService.class).get(route, Map.of());
    return reply.isOk() ? Stream.of(reply.as(type)) : Stream.empty();
  }
}
