package nostr.sluice.state;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder that {@code state_dir} names. A file in it is replaced whole or not at all, and one
 * that cannot be read is set aside, never overwritten. Its methods block.
 */
public final class StateFolder {
  private static final Logger LOG = LoggerFactory.getLogger(StateFolder.class);
  private static final String TEMPORARY_PREFIX = "sluice-";
  private static final String TEMPORARY_SUFFIX = ".unfinished";

  private final Path folder;
  private final boolean readOnly;

  /** The files that could be neither read nor set aside. */
  private final Set<Path> untouchable = ConcurrentHashMap.newKeySet();

  private final Set<String> warnings = new CopyOnWriteArraySet<>();

  private StateFolder(Path folder, boolean readOnly) {
    this.folder = folder;
    this.readOnly = readOnly;
  }

  /** For reading the folder of another process. No file is written, deleted or set aside. */
  public static StateFolder readOnly(Path folder) {
    return new StateFolder(folder, true);
  }

  /** Makes the folder if need be, checks that it takes files, and clears up after a crash. */
  public static StateFolder open(Path folder) throws IOException {
    try {
      // Before Java 17.0.14, createDirectories refuses a link to a folder, which systemd gives us.
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Files.createTempFile(folder, TEMPORARY_PREFIX, TEMPORARY_SUFFIX);
      try (DirectoryStream<Path> unfinished =
          Files.newDirectoryStream(folder, TEMPORARY_PREFIX + "*" + TEMPORARY_SUFFIX)) {
        for (Path file : unfinished) {
          Files.deleteIfExists(file);
        }
      }
    } catch (IOException e) {
      throw new IOException(
          "cannot use the state_dir %s (%s); name a folder that this user may write in"
              .formatted(folder, e),
          e);
    }
    return new StateFolder(folder, false);
  }

  /** Empty if there is no such file, if it was set aside, or if the reader has no use for it. */
  public <T> Optional<T> read(
      String name, StateFormat format, StateFormat.ContentReader<T> reader) {
    Path file = folder.resolve(name);
    if (Files.notExists(file)) {
      return Optional.empty();
    }
    try {
      return format.read(file, reader);
    } catch (IOException e) {
      setAside(file, e);
      return Optional.empty();
    }
  }

  public void write(String name, StateFormat format, StateFormat.ContentWriter writer)
      throws IOException {
    Path file = folder.resolve(name);
    if (readOnly) {
      throw new IOException(folder + " is open only for reading");
    }
    if (untouchable.contains(file) && Files.exists(file)) {
      throw new IOException(file + " is unreadable, and could not be set aside");
    }
    Path temporary = Files.createTempFile(folder, TEMPORARY_PREFIX, TEMPORARY_SUFFIX);
    try (FileChannel channel = FileChannel.open(temporary, WRITE)) {
      format.write(Channels.newOutputStream(channel), writer);
      channel.force(true);
      Files.move(temporary, file, ATOMIC_MOVE);
      untouchable.remove(file);
      syncFolder();
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  /** One for each file that could not be read, since the start. What it held is not in force. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Without this, a power cut could undo a rename. */
  private void syncFolder() {
    try (FileChannel channel = FileChannel.open(folder, READ)) {
      channel.force(true);
    } catch (IOException unsupported) {
      LOG.debug("The file system cannot sync the folder {}", folder, unsupported);
    }
  }

  private void setAside(Path file, IOException cause) {
    String flaw =
        cause instanceof StateFormat.Mismatch ? cause.getMessage() : "cannot be read: " + cause;
    if (readOnly) {
      LOG.warn("The state file {} {}", file, flaw);
      return;
    }
    Path aside = Path.of(file + ".unreadable-" + System.currentTimeMillis());
    try {
      Files.move(file, aside);
      warn(
          "The state file %s %s; it is set aside as %s".formatted(file, flaw, aside.getFileName()));
    } catch (IOException e) {
      untouchable.add(file);
      warn("The state file %s %s, and cannot be set aside: %s".formatted(file, flaw, e));
    }
  }

  private void warn(String warning) {
    LOG.warn(warning);
    warnings.add(warning);
  }
}
