package nostr.sluice.config.yaml;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.util.List;
import nostr.sluice.config.file.LoadMemoryBudget;
import nostr.sluice.config.file.TextDecoder;

/**
 * Feeds a config's text to the YAML parser, and estimates the heap that parsing takes. It throws an
 * {@link IllegalArgumentException} before the estimate passes its limit.
 */
final class BoundedYamlReader extends Reader {
  static final int MAX_CHARS = 16 << 20;
  private static final int KEPT_CHARS = 256 << 10;

  /** The parser holds a line as code points, and copies them as they grow. */
  private static final int BYTES_PER_CHAR_OF_LINE = 12;

  /** The earlier lines of a long value are in a growing string. */
  private static final int BYTES_PER_CHAR_OF_VALUE = 3;

  private final BufferedReader in;
  private final long maxBytes;
  private final boolean json;
  private final StringBuilder start = new StringBuilder();
  private int chars;
  private int line = 1;

  /** Both count from the last node. */
  private long lineChars;

  private long valueChars;
  private long bytes;

  BoundedYamlReader(InputStream in, long maxBytes) throws IOException {
    this.in = TextDecoder.open(in);
    this.maxBytes = maxBytes;
    this.json = TextDecoder.peek(this.in).stripLeading().startsWith("{");
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    int read = in.read(buffer, offset, length);
    for (int i = offset; i < offset + read; i++) {
      if (buffer[i] == '\uFFFD') {
        throw new IllegalArgumentException(
            "is neither UTF-8 nor UTF-16 at line " + line + "; save it as UTF-8");
      }
      if (++chars > MAX_CHARS) {
        throw new IllegalArgumentException("is larger than 16 MiB");
      }
      if (chars <= KEPT_CHARS) {
        start.append(buffer[i]);
      }
      lineChars = buffer[i] == '\n' ? 0 : lineChars + 1;
      valueChars++;
      line += buffer[i] == '\n' ? 1 : 0;
      // JSON may be indented with tabs, which the parser refuses. Its strings never hold a raw one.
      buffer[i] = json && buffer[i] == '\t' ? ' ' : buffer[i];
    }
    requireRoom();
    return read;
  }

  /** Counts the heap of a node that the parser has finished. */
  void parsed(long nodeBytes) {
    lineChars = 0;
    valueChars = 0;
    bytes += nodeBytes;
    requireRoom();
  }

  long bytes() {
    return bytes;
  }

  /** The first lines, or none if fewer than that were kept. */
  List<String> lines(int count) {
    List<String> lines = start.toString().lines().limit(count).toList();
    return lines.size() < count && chars > KEPT_CHARS ? List.of() : lines;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private void requireRoom() {
    if (bytes + BYTES_PER_CHAR_OF_LINE * lineChars + BYTES_PER_CHAR_OF_VALUE * valueChars
        > maxBytes) {
      throw new IllegalArgumentException(LoadMemoryBudget.CONFIG_TOO_LARGE);
    }
  }
}
