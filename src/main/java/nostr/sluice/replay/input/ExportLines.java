package nostr.sluice.replay.input;

import java.io.IOException;
import java.io.Reader;

/**
 * Steps through numbered lines that end with LF, CRLF or CR. Unlike {@code readLine}, it never
 * holds an endless one.
 */
final class ExportLines {
  private final Reader in;
  private final int maxChars;
  private final char[] buffer = new char[64 << 10];
  private final StringBuilder line = new StringBuilder();
  private int position;
  private int end;
  private long number;
  private boolean afterReturn;

  ExportLines(Reader in, int maxChars) {
    this.in = in;
    this.maxChars = maxChars;
  }

  /** Moves to the next line. False at the end. */
  boolean next() throws IOException {
    line.setLength(0);
    if (afterReturn && hasInput() && buffer[position] == '\n') {
      position++;
    }
    if (!hasInput()) {
      return false;
    }
    number++;
    boolean ended = false;
    while (!ended && hasInput()) {
      ended = takeUpToLineEnd();
    }
    return true;
  }

  long number() {
    return number;
  }

  boolean isTooLong() {
    return line.length() > maxChars;
  }

  /** Without white space around it, or the byte-order mark that joined files have inside. */
  String text() {
    return line.substring(!line.isEmpty() && line.charAt(0) == '\uFEFF' ? 1 : 0).strip();
  }

  /** False if the buffer ends before the line. */
  private boolean takeUpToLineEnd() {
    int start = position;
    while (position < end && buffer[position] != '\n' && buffer[position] != '\r') {
      position++;
    }
    if (!isTooLong()) {
      line.append(buffer, start, position - start);
    }
    if (position == end) {
      return false;
    }
    afterReturn = buffer[position++] == '\r';
    return true;
  }

  private boolean hasInput() throws IOException {
    if (position == end) {
      position = 0;
      end = in.read(buffer);
    }
    return end > 0;
  }
}
