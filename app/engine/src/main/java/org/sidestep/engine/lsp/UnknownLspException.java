package org.sidestep.engine.lsp;

import java.text.Normalizer;
import java.util.Map;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Suggestions;

/** No LSP has the name that was given. */
public final class UnknownLspException extends InvalidInputException {
  private static final long serialVersionUID = 1L;

  private UnknownLspException(String message) {
    super(message);
  }

  /** The LSP of this name. */
  public static Lsp find(String name, Map<String, Lsp> held) {
    Lsp lsp = held.get(Normalizer.normalize(name, Normalizer.Form.NFC));
    if (lsp == null) {
      throw new UnknownLspException(
          "no LSP is called '" + name + "'" + Suggestions.hint(name, held.keySet()));
    }
    return lsp;
  }
}
