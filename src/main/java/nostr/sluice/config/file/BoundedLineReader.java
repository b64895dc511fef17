package nostr.sluice.config.file;

import java.io.IOException;
import java.io.Reader;

/**
 * Steps through numbered lines that end with LF, CRLF or CR. Unlike {@code readLine}, it stops at a
 * line that is too long, and skips the rest of that line only if the caller goes on.
 */
public final class BoundedLineReader {
  private final Reader in;
  private final int maxChars;
  private final char[] buffer = new char[64 << 10];
  private final StringBuilder line = new StringBuilder();
  private int position;
  private int end;
  private long number;
  private boolean insideLine;
  private boolean afterReturn;

  public BoundedLineReader(Reader in, int maxChars) {
    this.in = in;
    this.maxChars = maxChars;
  }

  /** Moves to the next line. False at the end. */
  public boolean next() throws IOException {
    while (insideLine && hasInput()) {
      takeUpToLineEnd();
    }
    line.setLength(0);
    if (afterReturn && hasInput() && buffer[position] == '\n') {
      position++;
    }
    if (!hasInput()) {
      return false;
    }
    number++;
    insideLine = true;
    while (insideLine && !isTooLong() && hasInput()) {
      takeUpToLineEnd();
    }
    return true;
  }

  public long number() {
    return number;
  }

  public boolean isTooLong() {
    return line.length() > maxChars;
  }

  /** Of a line that is too long, its start. */
  public String text() {
    return line.substring(0, Math.min(line.length(), maxChars));
  }

  /** Stops at the end of the buffer, if that comes first. */
  private void takeUpToLineEnd() {
    int start = position;
    while (position < end && buffer[position] != '\n' && buffer[position] != '\r') {
      position++;
    }
    if (!isTooLong()) {
      line.append(buffer, start, position - start);
    }
    if (position < end) {
      afterReturn = buffer[position++] == '\r';
      insideLine = false;
    }
  }

  private boolean hasInput() throws IOException {
    if (position == end) {
      position = 0;
      end = in.read(buffer);
    }
    return end > 0;
  }
}
