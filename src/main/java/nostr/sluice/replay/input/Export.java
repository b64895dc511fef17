package nostr.sluice.replay.input;

import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import nostr.sluice.config.file.ReadableFile;

/**
 * An open export.
 *
 * @param name for error messages
 * @param bytes 0 if its size is not known, as of a pipe
 */
public record Export(String name, InputStream content, long bytes) implements Closeable {
  /** {@code -} stands for standard input. */
  public static Export open(Path file) throws IOException {
    if (file.toString().equals("-")) {
      return new Export("standard input", System.in, 0);
    }
    try {
      ReadableFile.readable(file);
    } catch (IllegalArgumentException e) {
      throw new IOException(file + " " + e.getMessage(), e);
    }
    long bytes = Files.isRegularFile(file) ? Files.size(file) : 0;
    return new Export(file.toString(), new FileInputStream(file.toFile()), bytes);
  }

  @Override
  public void close() throws IOException {
    content.close();
  }
}
