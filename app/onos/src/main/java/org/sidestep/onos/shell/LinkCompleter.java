package org.sidestep.onos.shell;

import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.LinksAnswer;

/** Completes the id of a link. */
@Service
public final class LinkCompleter extends ApiCompleter<LinksAnswer> {
  public LinkCompleter() {
    super("links", LinksAnswer.class);
  }

  @Override
  Stream<String> pick(LinksAnswer answer) {
    return answer.links().stream().map(link -> link.details().id());
  }
}
