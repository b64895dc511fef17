package nostr.sluice.replay.input;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The sort cannot write its temporary file. The message says why, and what to do. */
final class ScratchFileException extends IOException {
  private static final long serialVersionUID = 1;

  ScratchFileException(Path folder, IOException cause) {
    super(
        "cannot write a temporary file in %s: %s; give --temp-dir a folder with room for the unpacked export"
            .formatted(folder, reason(cause)),
        cause);
  }

  /** For these, the JDK's message is the name of the file. */
  private static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "the folder does not exist";
    }
    if (cause instanceof AccessDeniedException) {
      return "this user may not write there";
    }
    return String.valueOf(
        cause instanceof FileSystemException refused ? refused.getReason() : cause.getMessage());
  }
}
