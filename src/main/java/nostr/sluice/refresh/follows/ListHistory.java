package nostr.sluice.refresh.follows;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Compares the follow lists of a refresh with those of the last one, to notice relays that have
 * lost lists. It remembers the time of each {@code of} key's list, and of a sample of the others.
 */
final class ListHistory {
  private static final int SAMPLE_SIZE = 200;

  private final Map<String, String> before;
  private final Map<String, String> now = new HashMap<>();
  private int sampled;
  private int foundAgain;
  private int lost;

  /** Takes the {@link #versions} of the last refresh. */
  ListHistory(Map<String, String> before) {
    this.before = before;
  }

  /** For a key in {@code of}. Throws if its list is gone or has been replaced by an older one. */
  void addRoot(String author, @Nullable FollowList list) throws IOException {
    if (isLost(author, list)) {
      throw new IOException("the relays no longer have the newest follow list of " + author);
    }
    if (list != null) {
      now.put(author, Long.toString(list.createdAt()));
    }
  }

  void addFollowed(String author, @Nullable FollowList list) {
    if (isLost(author, list)) {
      lost++;
    } else if (before.containsKey(author)) {
      foundAgain++;
    }
    if (list != null && sampled++ < SAMPLE_SIZE) {
      now.put(author, Long.toString(list.createdAt()));
    }
  }

  /** A few lists may go, since their authors can delete them. */
  void requireMostLists() throws IOException {
    if (lost > foundAgain) {
      throw new IOException("the relays have lost most of the follow lists that they had");
    }
  }

  boolean isNew(String author, FollowList list) {
    String time = before.get(author);
    return time == null || list.createdAt() > Long.parseLong(time);
  }

  Map<String, String> versions() {
    return Map.copyOf(now);
  }

  private boolean isLost(String author, @Nullable FollowList list) {
    String time = before.get(author);
    return time != null && (list == null || list.createdAt() < Long.parseLong(time));
  }
}
