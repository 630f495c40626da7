package org.sidestep.onos.shell;

import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import java.util.List;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.TopologyAnswer.LinkDetails;

/** Completes a link, or a switch that has one. */
@Service
public final class DrainCompleter extends ApiCompleter<LinksAnswer> {
  public DrainCompleter() {
    super("links", LinksAnswer.class);
  }

  @Override
  Stream<String> pick(LinksAnswer answer) {
    List<LinkDetails> links = Lists.transform(answer.links(), LinksAnswer.LinkRow::details);
    return Streams.concat(
            links.stream().map(LinkDetails::id),
            links.stream().map(LinkDetails::source),
            links.stream().map(LinkDetails::target))
        .distinct();
  }
}
