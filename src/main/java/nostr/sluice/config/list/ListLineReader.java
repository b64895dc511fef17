package nostr.sluice.config.list;

import java.io.IOException;
import java.io.Reader;
import java.util.function.BiFunction;
import nostr.sluice.config.file.BoundedLineReader;
import org.jspecify.annotations.Nullable;

/** Reads the lines of a list. A line that is too long is an error, unless it has a comment. */
final class ListLineReader {
  static final int MAX_CHARS = 64 << 10;

  private final BoundedLineReader lines;
  private final BiFunction<Integer, String, RuntimeException> stop;

  /** {@code stop} makes what is thrown for a problem on a line. */
  ListLineReader(Reader in, BiFunction<Integer, String, RuntimeException> stop) {
    this.lines = new BoundedLineReader(in, MAX_CHARS);
    this.stop = stop;
  }

  /** Of the line that was read last. */
  int number() {
    return (int) lines.number();
  }

  /** Null at the end. A comment may have any length, and is cut. */
  @Nullable String next() throws IOException {
    if (!lines.next()) {
      return null;
    }
    String line = lines.text();
    if (lines.isTooLong() && !line.contains("#")) {
      throw stop.apply(
          number(), "the line is over 64 KiB long; put each entry on a line of its own");
    }
    // Joined files have byte-order marks inside, and pasted text has invisible spaces.
    return line.replace('\uFEFF', ' ').replace('\u00A0', ' ').replace('\u200B', ' ');
  }
}
