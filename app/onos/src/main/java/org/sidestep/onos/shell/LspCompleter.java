package org.sidestep.onos.shell;

import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.LspsAnswer;

/** Completes the name of an LSP. */
@Service
public final class LspCompleter extends ApiCompleter<LspsAnswer> {
  public LspCompleter() {
    super("lsps", LspsAnswer.class);
  }

  @Override
  Stream<String> pick(LspsAnswer answer) {
    return answer.lsps().stream().map(lsp -> lsp.spec().name());
  }
}
