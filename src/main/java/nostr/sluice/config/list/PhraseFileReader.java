package nostr.sluice.config.list;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import nostr.sluice.config.file.TextDecoder;
import nostr.sluice.text.PhraseSet;

/** Reads a file of phrases, one on each line. A line that starts with "# " is a comment. */
public final class PhraseFileReader {
  /** Comments and repeats take no memory, so an endless file of them needs its own limit. */
  private static final long MAX_CHARS = 64 << 20;

  private PhraseFileReader() {}

  /**
   * Adds the phrases to a set, up to the first problem.
   *
   * @param maxBytes the most heap that the set may take, with what it holds already
   */
  public static ListReport read(InputStream in, PhraseSet phrases, long maxBytes)
      throws IOException {
    var lines =
        new ListLineReader(
            TextDecoder.open(in), (line, flaw) -> new IllegalArgumentException(flaw));
    long chars = 0;
    long entries = 0;
    try {
      for (String line = lines.next(); line != null; line = lines.next()) {
        chars += line.length() + 1;
        entries += add(line.strip(), phrases) ? 1 : 0;
        if (chars > MAX_CHARS || phrases.heapBytes() > maxBytes) {
          throw new IllegalArgumentException(
              "the file does not fit in memory; shorten it, or raise -Xmx in JAVA_OPTS");
        }
      }
      return new ListReport(entries, List.of(), List.of());
    } catch (IllegalArgumentException e) {
      var problem = new ListReport.Message(lines.number(), String.valueOf(e.getMessage()));
      return new ListReport(entries, List.of(problem), List.of());
    }
  }

  /** False if the line is blank or a comment. */
  private static boolean add(String line, PhraseSet phrases) {
    if (line.isEmpty() || (line + " ").startsWith("# ")) {
      return false;
    }
    if (line.indexOf('\uFFFD') >= 0 || line.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("the line is not UTF-8 text; save the file as UTF-8");
    }
    try {
      phrases.add(line);
      return true;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(ListEntryCollector.quoted(line) + " " + e.getMessage(), e);
    }
  }
}
