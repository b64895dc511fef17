package nostr.sluice.config.error;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import nostr.sluice.limit.WordList;

/** Guesses which word an operator meant. */
public final class SpellingSuggestions {
  private SpellingSuggestions() {}

  /** The likely word if there is one, else all of them. */
  public static String suggest(String written, Collection<String> known) {
    return nearest(written, known)
        .map(nearest -> "did you mean `" + nearest + "`?")
        .orElseGet(() -> "use " + WordList.or(known.stream()));
  }

  /** Empty unless one is close enough to be a typo. */
  public static Optional<String> nearest(String written, Collection<String> known) {
    String word = written.toLowerCase(Locale.ROOT);
    return known.stream()
        // The distance takes memory by the product of the lengths.
        .filter(candidate -> word.length() <= 2 * candidate.length() + 2)
        .min(Comparator.comparingInt(candidate -> distance(word, candidate)))
        .filter(nearest -> distance(word, nearest) <= Math.max(1, nearest.length() / 3));
  }

  /** How many letters must be added, dropped, changed or swapped with a neighbour. */
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int best = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        best = Math.min(best, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          best = Math.min(best, 1 + edits[i - 2][j - 2]);
        }
        edits[i][j] = best;
      }
    }
    return edits[a.length()][b.length()];
  }
}
