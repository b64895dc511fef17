package nostr.sluice.app;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import nostr.sluice.config.file.FileStamp;

/**
 * Notices changes to a set of files by polling. That follows a ConfigMap's symlink swap, an
 * editor's rename and a bind mount alike, where the operating system's notifications each miss one.
 */
final class FileWatcher {
  private final Supplier<Map<Path, FileStamp>> lastRead;
  private Map<Path, FileStamp> lastSeen = Map.of();

  /** The supplier gives each file as it was just before it was last read. */
  FileWatcher(Supplier<Map<Path, FileStamp>> lastRead) {
    this.lastRead = lastRead;
  }

  /** True only once two polls agree on a change, since a file may be half written at the first. */
  boolean hasChanged() {
    Map<Path, FileStamp> read = lastRead.get();
    var now = new HashMap<Path, FileStamp>();
    read.keySet().forEach(file -> now.put(file, FileStamp.of(file)));
    boolean changed = now.equals(lastSeen) && !now.equals(read);
    lastSeen = now;
    return changed;
  }
}
