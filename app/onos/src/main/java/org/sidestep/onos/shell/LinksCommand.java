package org.sidestep.onos.shell;

import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.LinksAnswer;

/** {@code sidestep-links}. */
@Service
@Command(
    scope = "onos",
    name = "sidestep-links",
    description = "Lists the links, and whether each is up and protected")
public final class LinksCommand extends ApiCommand {
  public LinksCommand() {
    super("links", LinksAnswer.class);
  }
}
