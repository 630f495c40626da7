package org.sidestep.engine.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What someone who mistyped a name may have meant. */
public final class Suggestions {
  private static final int MOST = 3;
  private static final int LONGEST_NAME = 200;

  private Suggestions() {}

  /** The end of a refusal, as in {@code ; did you mean 'links'?}; empty if no name is near. */
  public static String hint(String typed, Iterable<String> names) {
    List<String> nearest = nearest(typed, names);
    return nearest.isEmpty() ? "" : "; did you mean '" + String.join("' or '", nearest) + "'?";
  }

  /** The names that the fewest slips explain, allowing one for every three characters. */
  private static List<String> nearest(String typed, Iterable<String> names) {
    List<String> nearest = new ArrayList<>();
    if (typed.length() > LONGEST_NAME) {
      return nearest;
    }
    String word = typed.toLowerCase(Locale.ROOT);
    int length = word.replaceFirst("^-+", "").length();
    int best = Math.min(3, length / 3);
    for (String name : names) {
      String other = name.toLowerCase(Locale.ROOT);
      int slips = Math.abs(other.length() - word.length()) > best ? best + 1 : slips(word, other);
      if (length >= 3 && other.startsWith(word)) {
        slips = Math.min(other.length() - word.length(), 1);
      }
      if (slips < best) {
        best = slips;
        nearest.clear();
      }
      if (slips == best && nearest.size() < MOST && !nearest.contains(name)) {
        nearest.add(name);
      }
    }
    return nearest;
  }

  /** Characters added, dropped, changed or swapped with a neighbour. */
  private static int slips(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
