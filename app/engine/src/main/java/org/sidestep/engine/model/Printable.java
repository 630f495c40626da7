package org.sidestep.engine.model;

import com.google.common.base.CharMatcher;

/** Keeps a name from a file or a switch from breaking a line or steering a terminal. */
public final class Printable {
  /** Control characters, the separators of lines and paragraphs, and what overrides direction. */
  private static final CharMatcher UNSAFE =
      CharMatcher.javaIsoControl()
          .or(CharMatcher.inRange('\u2028', '\u202e'))
          .or(CharMatcher.inRange('\u2066', '\u2069'));

  private Printable() {}

  public static String of(String text) {
    return UNSAFE.replaceFrom(text, '?');
  }
}
