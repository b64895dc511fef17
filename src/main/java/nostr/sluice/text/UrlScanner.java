package nostr.sluice.text;

import static nostr.sluice.text.WordReader.isAsciiLetter;

/**
 * Finds, one after another, the parts of a text that clients show as links: URLs, {@code nostr:}
 * references, and host names that have a path or start with {@code www}.
 */
final class UrlScanner {
  private static final String NOSTR = "nostr";
  private static final String ENDS_A_URL = "\"<>)]`|\\{}";

  private final String text;
  private int colon = -1;
  private int dot = -1;
  private int at;
  private int start;
  private int end;

  /** Where the host starts, or -1 if it is no web link. */
  private int host;

  UrlScanner(String text) {
    this.text = text;
  }

  /** Moves to the next one. False if there is none. */
  boolean next() {
    for (at = nextMark(end); at < text.length(); at = nextMark(at + 1)) {
      if (text.charAt(at) == ':' ? findUrl() : findBareHost()) {
        return true;
      }
    }
    return false;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  boolean isWebLink() {
    return host >= 0;
  }

  /** A web link from its host on. */
  String withoutScheme() {
    return text.substring(host, end);
  }

  /** The next colon or dot, or else the end. */
  private int nextMark(int from) {
    colon = colon < from ? indexOrEnd(text, ':', from) : colon;
    dot = dot < from ? indexOrEnd(text, '.', from) : dot;
    return Math.min(colon, dot);
  }

  static int indexOrEnd(String text, char c, int from) {
    int index = text.indexOf(c, from);
    return index < 0 ? text.length() : index;
  }

  private boolean findUrl() {
    int scheme = at;
    while (scheme > end && isAsciiLetter(text.charAt(scheme - 1))) {
      scheme--;
    }
    if (scheme < at && text.startsWith("//", at + 1)) {
      boolean web = follows("http") || follows("https");
      return found(scheme, web ? at + 3 : -1, endOfUrl(at + 3));
    }
    int reference = at + 1;
    while (reference < text.length() && isAsciiLetterOrDigit(text.charAt(reference))) {
      reference++;
    }
    return reference > at + 1 && follows(NOSTR) && found(at - NOSTR.length(), -1, reference);
  }

  /** Otherwise it skips the name, so that no character is read more than three times. */
  private boolean findBareHost() {
    int from = at;
    while (from > end && isInHostName(text.charAt(from - 1))) {
      from--;
    }
    int to = at;
    while (to < text.length() && isInHostName(text.charAt(to))) {
      to++;
    }
    while (from < to && text.charAt(from) == '.') {
      from++;
    }
    boolean hasPath = text.startsWith("/", to) && endsWithDomain(from, to);
    boolean www = text.regionMatches(true, from, "www.", 0, 4) && to > from + 6;
    if (hasPath || www) {
      return found(from, from, endOfUrl(to));
    }
    at = to - 1;
    return false;
  }

  /** Whether the name ends with a dot and at least two letters. */
  private boolean endsWithDomain(int from, int to) {
    int domain = to;
    while (domain > from && isAsciiLetter(text.charAt(domain - 1))) {
      domain--;
    }
    return to - domain >= 2 && domain > from + 1 && text.charAt(domain - 1) == '.';
  }

  /** Chinese and Japanese text follows a link without a space, but may be in its path too. */
  private int endOfUrl(int from) {
    boolean inPath = false;
    int to = from;
    for (; to < text.length(); to++) {
      char c = text.charAt(to);
      inPath |= c == '/';
      boolean inUrl =
          c < 0x80
              ? c > ' ' && ENDS_A_URL.indexOf(c) < 0
              : (Character.isLetterOrDigit(c) || CharacterFolding.isMark(c))
                  && (inPath || !CharacterFolding.isUnspaced(c));
      if (!inUrl) {
        break;
      }
    }
    return to;
  }

  private boolean follows(String word) {
    int from = at - word.length();
    return from >= end && text.regionMatches(true, from, word, 0, word.length());
  }

  private boolean found(int start, int host, int end) {
    this.start = start;
    this.host = host;
    this.end = end;
    return true;
  }

  private static boolean isInHostName(char c) {
    return isAsciiLetterOrDigit(c) || c == '.' || c == '-';
  }

  private static boolean isAsciiLetterOrDigit(char c) {
    return isAsciiLetter(c) || (c >= '0' && c <= '9');
  }
}
