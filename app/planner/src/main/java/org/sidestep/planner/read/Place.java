package org.sidestep.planner.read;

import com.google.common.base.CharMatcher;
import org.sidestep.engine.model.InvalidInputException;

/** A position in a text file, counted from 1. */
public final class Place {
  private final int line;
  private final int column;

  Place(int line, int column) {
    this.line = line;
    this.column = column;
  }

  /** The place of a character. O(offset). */
  public static Place at(String text, int offset) {
    int lineStart = text.lastIndexOf('\n', offset - 1) + 1;
    return new Place(
        CharMatcher.is('\n').countIn(text.substring(0, lineStart)) + 1, offset - lineStart + 1);
  }

  public InvalidInputException error(String cause) {
    return new InvalidInputException(this + ": " + cause);
  }

  @Override
  public String toString() {
    return "line " + line + ", column " + column;
  }
}
