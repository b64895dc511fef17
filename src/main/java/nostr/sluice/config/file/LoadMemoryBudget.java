package nostr.sluice.config.file;

import java.util.Optional;

/** The heap that one load may still take, for its lists and for a large config file. */
public final class LoadMemoryBudget {
  public static final String CONFIG_TOO_LARGE =
      "does not fit in memory; move long lists to a group's file, or raise -Xmx in JAVA_OPTS";

  /** This much of a config file counts as the program's own memory. */
  private static final long FREE_CONFIG_BYTES = 2 << 20;

  private final long share;
  private final long room;
  private long configBytes;
  private long newBytes;
  private long keptBytes;
  private long largestGroup;

  private LoadMemoryBudget(long share, long room) {
    this.share = share;
    this.room = room;
  }

  /**
   * A first load may take a third more than the share, since to start without room for a reload is
   * better than not to start.
   *
   * @param share the part of the heap that lists may take
   */
  public static LoadMemoryBudget atStart(long share) {
    return new LoadMemoryBudget(share, share + share / 3);
  }

  public static LoadMemoryBudget atReload(long share, long heldBytes) {
    return new LoadMemoryBudget(share, Math.max(0, share - heldBytes));
  }

  /** For the config file, and the settings that are made from it. */
  public long leftForConfig() {
    return Math.max(0, room - newBytes) + FREE_CONFIG_BYTES - configBytes;
  }

  public void spendOnConfig(long bytes) {
    configBytes += bytes;
  }

  public long left() {
    return Math.max(0, room - chargedConfigBytes() - newBytes);
  }

  public void spendOnGroup(long bytes) {
    newBytes += bytes;
    largestGroup = Math.max(largestGroup, bytes);
  }

  /** For a group that stays as it is, and so takes nothing more. */
  public void keepGroup(long bytes) {
    keptBytes += bytes;
    largestGroup = Math.max(largestGroup, bytes);
  }

  /** A group that changes is held twice for a moment. */
  public Optional<String> warning() {
    long needed = newBytes + keptBytes + largestGroup + chargedConfigBytes();
    return needed <= share
        ? Optional.empty()
        : Optional.of(
            ("leave no room for a reload: a change to the largest list needs %d MiB, and lists may"
                    + " take %d MiB; put -Xmx%dm in JAVA_OPTS")
                .formatted((needed >> 20) + 1, share >> 20, (needed >> 20) * 3 + 8));
  }

  private long chargedConfigBytes() {
    return Math.max(0, configBytes - FREE_CONFIG_BYTES);
  }
}
