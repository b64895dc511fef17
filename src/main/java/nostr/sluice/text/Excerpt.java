package nostr.sluice.text;

/** The start of a client's text, on one line, and without marks that could reorder a page. */
public final class Excerpt {
  private static final int MAX_CODE_POINTS = 200;

  private Excerpt() {}

  public static String of(String text) {
    var excerpt = new StringBuilder();
    int at = 0;
    for (int count = 0; count < MAX_CODE_POINTS && at < text.length(); count++) {
      int codePoint = text.codePointAt(at);
      at += Character.charCount(codePoint);
      switch (Character.getType(codePoint)) {
        case Character.FORMAT, Character.SURROGATE -> {}
        case Character.CONTROL, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR ->
            excerpt.append(' ');
        default -> excerpt.appendCodePoint(codePoint);
      }
    }
    return excerpt.append(at < text.length() ? "…" : "").toString();
  }
}
