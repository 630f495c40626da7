package org.sidestep.planner.read;

import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The formats of files, each with the mark that tells it. The first that fits is the one. */
enum Format {
  JSON("\\A(\\s*+//.*+)*+\\s*+(\\{|\\[\\s*+[\\[\\]{\"\\d])"),
  SNDLIB_XML("(?s)\\A(?=\\s*+<)(?!.*?<(\\w++:)?graphml\\b).*?<(\\w++:)?network[\\s>]"),
  XML("\\A\\s*+<"),
  GML("(?i)(?<!\\S)graph\\s*+\\["),
  SNDLIB("(?im)^\\h*+(\\?SNDlib|(NODES|LINKS|DEMANDS)\\h*+\\(\\h*+$)"),
  BRITE("(?im)^\\h*+(Topology|Nodes):\\h*+\\(\\h*+\\d"),
  REPETITA("(?im)^\\h*+NODES(\\h++\\d++)?\\s++(#.*+\\s++)*+label\\h"),
  REPETITA_DEMANDS("(?im)^\\h*+DEMANDS(\\h++\\d++)?\\s++(#.*+\\s++)*+label\\h"),

  /** Rows of cells or words. */
  TABLE("");

  /** A mark lies within this many characters of the start. */
  private static final int HEAD = 1 << 16;

  private final Pattern mark;

  Format(String mark) {
    this.mark = Pattern.compile(mark);
  }

  static Format of(String text) {
    String start = text.stripLeading();
    String head = start.substring(0, Math.min(start.length(), HEAD));
    return Stream.of(values()).filter(f -> f.mark.matcher(head).find()).findFirst().orElseThrow();
  }
}
