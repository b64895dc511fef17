package nostr.sluice.config.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** A file's identity, time, size and permissions. An edit, a swap or a chmod changes the stamp. */
public record FileStamp(String attributes) {
  private static final FileStamp NO_FILE = new FileStamp("no file");

  public static FileStamp of(Path file) {
    try {
      var seen = Files.readAttributes(file, BasicFileAttributes.class);
      return seen.isRegularFile()
          ? new FileStamp(
              "%s %s %d %b %b"
                  .formatted(
                      seen.fileKey(),
                      seen.lastModifiedTime(),
                      seen.size(),
                      Files.isReadable(file),
                      Files.isExecutable(file)))
          : NO_FILE;
    } catch (IOException e) {
      return NO_FILE;
    }
  }
}
