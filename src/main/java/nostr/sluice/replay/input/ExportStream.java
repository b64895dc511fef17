package nostr.sluice.replay.input;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of an export, unpacked if they are gzip. Damaged gzip data ends the stream early and
 * throws nothing, so that what came before the damage can still be used.
 */
final class ExportStream extends InputStream {
  private static final String GZIP = "1f8b";
  private static final int MAGIC_BYTES = 4;
  private static final Map<String, String> UNPACKERS =
      Map.of("28b52ffd", "zstdcat", "fd377a58", "xzcat", "425a68", "bzcat", "504b0304", "unzip -p");

  private final Source source;
  private @Nullable InputStream content;
  private @Nullable String damage;

  ExportStream(InputStream in) {
    source = new Source(in);
  }

  /** Before unpacking. */
  long bytesRead() {
    return source.bytesRead;
  }

  /** Why the stream has ended early, if it has. */
  Optional<String> damage() {
    return Optional.ofNullable(damage);
  }

  @Override
  public int read() throws IOException {
    byte[] one = readNBytes(1);
    return one.length == 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    try {
      if (content == null && damage == null) {
        content = open();
      }
      return content == null || damage != null ? -1 : content.read(into, offset, length);
    } catch (EOFException e) {
      damage = "the gzip data is cut short";
    } catch (ZipException e) {
      damage = "the gzip data is damaged (" + e.getMessage() + ")";
    }
    return -1;
  }

  private InputStream open() throws IOException {
    byte[] start = source.readNBytes(MAGIC_BYTES);
    source.unread(start);
    String magic = HexFormat.of().formatHex(start);
    for (Map.Entry<String, String> format : UNPACKERS.entrySet()) {
      if (magic.startsWith(format.getKey())) {
        throw new IOException(
            "it is packed, but not with gzip; try `%s FILE | sluice replay -`"
                .formatted(format.getValue()));
      }
    }
    return magic.startsWith(GZIP) ? new GZIPInputStream(source, 64 << 10) : source;
  }

  private static final class Source extends PushbackInputStream {
    long bytesRead;

    Source(InputStream in) {
      super(in, MAGIC_BYTES);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int read = super.read(into, offset, length);
      bytesRead += Math.max(0, read);
      return read;
    }

    /** After one of several joined gzip files, the JDK would take an idle pipe for the end. */
    @Override
    public int available() {
      return 1;
    }
  }
}
