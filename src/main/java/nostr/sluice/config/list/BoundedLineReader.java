package nostr.sluice.config.list;

import java.io.IOException;
import java.io.Reader;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The numbered lines of a text. Unlike {@code readLine}, it never holds an endless one. */
final class BoundedLineReader {
  static final int MAX_CHARS = 64 << 10;

  private final Reader in;
  private final BiFunction<Integer, String, RuntimeException> stop;
  private final char[] buffer = new char[8192];
  private final StringBuilder line = new StringBuilder();
  private int position;
  private int end;
  private int number;
  private boolean afterReturn;

  /** {@code stop} makes what is thrown for a problem on a line. */
  BoundedLineReader(Reader in, BiFunction<Integer, String, RuntimeException> stop) {
    this.in = in;
    this.stop = stop;
  }

  /** Of the line that was read last. */
  int number() {
    return number;
  }

  /** Null at the end. A comment may have any length, and is cut. */
  @Nullable String next() throws IOException {
    number++;
    line.setLength(0);
    boolean cut = false;
    int c = read();
    if (afterReturn && c == '\n') {
      c = read();
    }
    if (c < 0) {
      return null;
    }
    for (; c >= 0 && c != '\n' && c != '\r'; c = read()) {
      if (line.length() < MAX_CHARS) {
        // Joined files have byte-order marks inside, and pasted text has invisible spaces.
        line.append(c == '\uFEFF' || c == '\u00A0' || c == '\u200B' ? ' ' : (char) c);
      } else if (!cut && line.indexOf("#") < 0) {
        throw stop.apply(
            number, "the line is over 64 KiB long; put each entry on a line of its own");
      } else {
        cut = true;
      }
    }
    afterReturn = c == '\r';
    return line.toString();
  }

  private int read() throws IOException {
    if (position >= end) {
      position = 0;
      end = in.read(buffer);
    }
    return end < 0 ? -1 : buffer[position++];
  }
}
