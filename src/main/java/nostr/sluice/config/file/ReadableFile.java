package nostr.sluice.config.file;

import java.nio.file.Files;
import java.nio.file.Path;

/** Checks that a file can be read, before it is opened. */
public final class ReadableFile {
  private ReadableFile() {}

  /** Returns the path, or throws what is wrong with it in words that follow its name. */
  public static Path readable(Path file) {
    if (Files.isDirectory(file)) {
      // Docker makes a folder when it is told to mount a file that does not exist.
      throw new IllegalArgumentException("is a folder, not a file");
    }
    if (!Files.isReadable(file)) {
      throw new IllegalArgumentException(
          Files.notExists(file) ? "does not exist" : "may not be read by this user");
    }
    return file;
  }
}
