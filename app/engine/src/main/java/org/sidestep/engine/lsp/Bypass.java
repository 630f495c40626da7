package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;

/** A partial path in use. Its label goes on top of the LSP's own. */
@AutoValue
public abstract class Bypass {
  /** The first hop of the active path that it replaces. */
  public abstract int from();

  /** The hop at which the active path resumes. */
  public abstract int to();

  public abstract LspPath path();

  public static Bypass of(int from, int to, LspPath path) {
    return new AutoValue_Bypass(from, to, path);
  }
}
