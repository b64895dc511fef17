package nostr.sluice.config.list;

import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;
import nostr.sluice.config.file.TextDecoder;
import nostr.sluice.policy.client.ListedGroup;

/** Reads a list of keys and addresses from a stream. The content decides the format. */
public final class ListReader {
  /** A bracket may also start an IPv6 address. */
  private static final Pattern JSON = Pattern.compile("\\s*(\\{|\\[\\s*[\"'{\\[\\]])");

  private static final Pattern ARCHIVE = Pattern.compile("PK\\x03\\x04|\\x1f\uFFFD");

  private ListReader() {}

  /**
   * Adds the entries to a group, and leaves the stream open. The caller compacts the group.
   *
   * @param maxBytes the most heap that the group may take, with what it holds already
   */
  public static ListReport read(InputStream in, ListedGroup group, long maxBytes)
      throws IOException {
    var collector = new ListEntryCollector(group, maxBytes);
    try {
      BufferedReader text =
          TextDecoder.open(limited(in, Math.max(256 << 20, 32 * maxBytes), collector));
      String start = TextDecoder.peek(text);
      if (ARCHIVE.matcher(start).lookingAt()) {
        throw collector.stop(0, "is an archive or a workbook; unpack it, or save it as CSV");
      } else if (isJson(start)) {
        JsonListParser.read(text, collector);
      } else {
        new TextListParser(text, collector).read();
      }
      return collector.report();
    } catch (ListEntryCollector.Stop stop) {
      return collector.report();
    }
  }

  private static boolean isJson(String start) {
    String content = start.lines().dropWhile(TextListParser::isComment).collect(joining(" "));
    return JSON.matcher(content).lookingAt();
  }

  /** Comments and repeats take no memory, so an endless stream of them needs its own limit. */
  private static InputStream limited(InputStream in, long maxBytes, ListEntryCollector collector) {
    return new FilterInputStream(in) {
      private long total;

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        int read = super.read(bytes, offset, length);
        total += read;
        if (total > maxBytes) {
          throw collector.stop(
              0, "has not ended after " + (maxBytes >> 20) + " MiB; is it a list?");
        }
        return read;
      }
    };
  }
}
