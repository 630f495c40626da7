package org.sidestep.planner.read;

import java.util.regex.Pattern;
import org.sidestep.engine.model.InvalidInputException;

/** Truth as people type it, and as spreadsheets in several languages save it. */
final class YesNo {
  private static final Pattern YES =
      Pattern.compile("(?iu)true|t|yes|y|on|1|x|✓|wahr|ja|vrai|oui|verdadero|vero|s[ií]|waar");
  private static final Pattern NO =
      Pattern.compile("(?iu)false|f|no|n|off|0|falsch|nein|faux|non|falso|onwaar");

  private YesNo() {}

  static boolean parse(String text) {
    boolean yes = YES.matcher(text).matches();
    if (!yes && !NO.matcher(text).matches()) {
      throw new InvalidInputException(Entry.quote(text) + " is not yes or no");
    }
    return yes;
  }
}
