package org.sidestep.api.text;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Rows of text in aligned columns. */
public final class Table {
  /** The first and last code point of each block that a terminal draws in two columns. */
  private static final int[][] WIDE = {
    {0x1100, 0x115f}, {0x2e80, 0x303e}, {0x3041, 0xa4cf}, {0xac00, 0xd7a3}, {0xf900, 0xfaff},
    {0xfe30, 0xfe6f}, {0xff01, 0xff60}, {0xffe0, 0xffe6}, {0x1f300, 0x1f64f}, {0x1f680, 0x1f6ff},
    {0x1f900, 0x1faff}, {0x20000, 0x3fffd}
  };

  private final List<List<String>> rows = new ArrayList<>();

  public Table(String... headings) {
    rows.add(printable(headings));
  }

  /** Adds a row with one cell per heading. */
  public Table add(Object... cells) {
    checkArgument(cells.length == rows.get(0).size(), "one cell per heading");
    rows.add(printable(cells));
    return this;
  }

  /** The lines, each ending in a newline. */
  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    rows.forEach(row -> Arrays.setAll(widths, i -> Math.max(widths[i], width(row.get(i)))));
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        line.append(pad(row.get(i), widths[i] + 2));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }

  /** How many columns of a terminal a text takes. */
  public static int width(String text) {
    int width = 0;
    for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      width += width(text.codePointAt(i));
    }
    return width;
  }

  private static int width(int c) {
    if (c < 0x300) {
      return 1;
    }
    int type = Character.getType(c);
    boolean joinsHangul = c >= 0x1160 && c <= 0x11ff;
    if (type == Character.NON_SPACING_MARK
        || type == Character.ENCLOSING_MARK
        || type == Character.FORMAT
        || joinsHangul) {
      return 0;
    }
    return Arrays.stream(WIDE).anyMatch(block -> c >= block[0] && c <= block[1]) ? 2 : 1;
  }

  /** Fills a text up with spaces to a {@link #width}. */
  public static String pad(String text, int width) {
    return text + " ".repeat(Math.max(0, width - width(text)));
  }

  private static List<String> printable(Object[] cells) {
    return Arrays.stream(cells)
        .map(cell -> Text.printable(cell.toString()))
        .collect(toImmutableList());
  }
}
