package nostr.sluice.state;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * The layout of a state file: a line such as {@code sluice group 1}, the content, and a CRC-32 of
 * both. Every later version must keep that first line.
 *
 * @param kind one word for what the file holds
 * @param version rises when the content changes its layout
 */
public record StateFormat(String kind, int version) {
  private static final int MAX_HEADER_BYTES = 64;

  /** Reads content whose checksum is right. */
  public interface ContentReader<T> {
    Optional<T> read(DataInput content, long fileBytes) throws IOException;
  }

  /** Writes the content. */
  public interface ContentWriter {
    void write(DataOutput content) throws IOException;
  }

  /** A file that is not in this format. The message follows the file's name. */
  static final class Mismatch extends IOException {
    private static final long serialVersionUID = 1;

    Mismatch(String flaw) {
      super(flaw);
    }
  }

  <T> Optional<T> read(Path file, ContentReader<T> reader) throws IOException {
    long bytes = Files.size(file);
    try (var in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
      checkHeader(in);
      checkSum(file, bytes);
      in.skipNBytes(header().length);
      return reader.read(in, bytes);
    }
  }

  void write(OutputStream file, ContentWriter writer) throws IOException {
    var checksum = new CRC32();
    var out =
        new DataOutputStream(new BufferedOutputStream(new CheckedOutputStream(file, checksum)));
    out.write(header());
    writer.write(out);
    out.flush();
    out.writeInt((int) checksum.getValue());
    out.flush();
  }

  private byte[] header() {
    return ("sluice " + kind + " " + version + "\n").getBytes(US_ASCII);
  }

  /** Leaves the header unread. */
  private void checkHeader(InputStream in) throws IOException {
    in.mark(MAX_HEADER_BYTES);
    String start = new String(in.readNBytes(MAX_HEADER_BYTES), US_ASCII);
    in.reset();
    Matcher header = Pattern.compile("sluice " + kind + " (\\d+)\n").matcher(start);
    if (!header.lookingAt()) {
      throw new Mismatch("is damaged");
    }
    if (!header.group(1).equals(Integer.toString(version))) {
      throw new Mismatch(
          "has format version %s, and this Sluice reads version %d"
              .formatted(header.group(1), version));
    }
  }

  private static void checkSum(Path file, long bytes) throws IOException {
    var checksum = new CRC32();
    try (var in =
        new DataInputStream(new CheckedInputStream(Files.newInputStream(file), checksum))) {
      in.skipNBytes(bytes - Integer.BYTES);
      int expected = (int) checksum.getValue();
      if (in.readInt() != expected) {
        throw new Mismatch("is damaged");
      }
    }
  }
}
